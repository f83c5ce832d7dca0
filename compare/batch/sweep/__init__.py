"""A case solved over ranges of its keys: the variants, their stored results, and the design chart."""
