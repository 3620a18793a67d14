"""Speed and quality targets, measured beside other solvers in the same run."""
