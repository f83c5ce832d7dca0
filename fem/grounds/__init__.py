"""One file for each ground, and the meshes that they share."""
