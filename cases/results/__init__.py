"""What a solution is, and the refinement that leads to one. Nothing here knows any mechanics."""
