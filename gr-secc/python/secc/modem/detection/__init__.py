"""From a frame's symbols to soft bits."""
