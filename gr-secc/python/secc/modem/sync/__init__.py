"""Following a frame's bit clock and carrier phase."""
