"""The terms in which a problem is stated, and what analyses and plans ask of each other."""
