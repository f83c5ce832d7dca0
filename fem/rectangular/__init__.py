"""Beams and rectangular plates on the meshed ground."""
