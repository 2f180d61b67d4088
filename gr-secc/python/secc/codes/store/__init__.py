"""The constraint of an energy store, and its code."""
