"""A sum's recurrence and closed form. Nothing here is trusted: the checker proves what is found.

`sums` reads the sum. `operators` finds a recurrence, and `establishing` has it proved. `petkovsek`
finds its hypergeometric solutions, `closed_forms` fits those to the sum, and `solving` has the
result proved. `api` joins them.
"""
