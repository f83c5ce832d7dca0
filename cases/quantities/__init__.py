"""What a case can report, where that has no value, and where it is sampled."""
