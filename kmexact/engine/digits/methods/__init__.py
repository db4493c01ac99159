"""One file for each method of `value`, under its name in docs/algorithms.md."""
