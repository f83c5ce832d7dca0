"""Springs that stand for the continuum under one set of loads, for structural programs that take no other ground."""
