"""The grounds: their Green's functions, and the fields of loads on the bare ground."""
