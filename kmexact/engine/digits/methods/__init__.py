"""One file for each method of `value`, under its name in docs/math/algorithms.md."""
