"""Running a notebook in a fresh kernel, as `sufp-lab check` and the grader both do."""
