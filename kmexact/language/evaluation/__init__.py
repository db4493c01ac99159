"""The value of an expression: a rational, a rational function of its parameters, or a ball.

This shares only the syntax and the definitions with the checker, and nothing with the engine.
"""
