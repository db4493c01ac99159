"""c, R and M as polynomials and as rationals, and the coefficients of the expansion of R."""
