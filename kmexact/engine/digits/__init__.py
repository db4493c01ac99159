"""c, R and M as balls. `choice` picks one of the `methods`; the rest is what they share."""
