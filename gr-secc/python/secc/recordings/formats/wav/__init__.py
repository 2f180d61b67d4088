"""WAV and RF64 files."""
