"""One file for each theory of bending."""
