"""What bits and samples do to an energy store."""
