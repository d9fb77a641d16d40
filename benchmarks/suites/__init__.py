"""One module for each suite. Its `run` yields tables."""
