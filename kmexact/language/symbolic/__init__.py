"""The language in SymPy, both ways. Importing a module of this package imports SymPy."""
