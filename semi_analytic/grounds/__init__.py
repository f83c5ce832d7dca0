"""The grounds, by their response to a wave and their Green's functions."""
