"""Cleaning the samples, and tuning to a carrier."""
