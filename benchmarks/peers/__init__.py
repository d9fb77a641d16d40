"""The other solvers, and how they are set up and timed."""
