"""The `sufp-lab` command: copying, opening, releasing and grading the course."""
