"""Many points at once in NumPy, to a few digits. Importing a module here imports NumPy."""
