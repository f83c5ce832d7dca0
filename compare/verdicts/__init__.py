"""Judges two solutions against each other."""
