"""Codes that bound the ones in each subblock."""
