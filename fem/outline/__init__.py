"""A plate of any outline, in C1 triangles, on springs or on a tensor mesh of the ground."""

from fem.outline.raft import Levels as Levels
