"""The theories of bending, one to a file."""
