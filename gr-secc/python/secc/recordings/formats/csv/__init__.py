"""The tables that oscilloscopes and logic analysers save."""
