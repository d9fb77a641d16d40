"""Section 5 of the SVR-SQP paper, run through the solver. docs/reproduction.md is the manual."""
