"""Shapes in plan, outlines and meshes, as plain numbers and arrays."""
