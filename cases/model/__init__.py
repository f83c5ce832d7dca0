"""The keys of a case, with their units, and `Statement`, a case that has not been checked."""
