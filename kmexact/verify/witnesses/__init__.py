"""Try a statement at points: look for a witness against it, and say where it was seen to hold.

`domain` has the points, `trials` compares the sides at one, and `covering` gives the partial
grades. `search` looks for a witness among the `candidates`, at `roots` and by `descent`.
"""
