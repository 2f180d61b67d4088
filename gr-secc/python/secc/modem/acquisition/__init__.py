"""Finding frames at an unknown time, carrier, level, polarity and clock."""
