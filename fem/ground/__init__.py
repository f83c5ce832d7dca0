"""The meshed grounds, as a structure sees them and under loads of their own."""
