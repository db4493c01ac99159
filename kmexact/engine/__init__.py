"""The fast kernels, which take checked input: `exact`, `digits` and `transport`."""
