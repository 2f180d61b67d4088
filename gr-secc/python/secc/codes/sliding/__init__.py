"""Codes that bound the ones in every sliding window, and the bridges between their words."""
