"""Finite checks: witnesses against a claim, and the points where it is borne out."""
