"""What a strategy earns: one run, many runs, the exact expectation, and the optimum."""
