"""Finding the code and the bit rate of an unknown signal."""
