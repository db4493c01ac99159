"""The certificate checker: exact algebra, no search, and no import of a prover or of the engine.

Of the language it imports `syntax` and `definitions` alone. Read those first, then `algebra`,
`linear`, `terms`, `reading`, `goal`, `proof`, `identities`, `certificate`, and of `rules/` those
that `recheck` names. Roots, integrals and signs add `bernstein`, `domain` and `calculus`. The
method `positivity` is a sitting of its own: `bernstein`, `expanding`, `ranges`, `positivity`.
"""
