"""The one language in which the paper's formulas, the catalogue and users' claims are written.

`syntax` has the trees and `definitions` what each name means: the checker imports these two alone.
"""
