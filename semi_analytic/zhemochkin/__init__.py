"""What Zhemochkin's method needs on cells of any shape: the ground's flexibility, the mixed system, lift-off."""
