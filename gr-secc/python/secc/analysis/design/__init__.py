"""Choosing a code for a need."""
