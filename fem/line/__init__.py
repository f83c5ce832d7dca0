"""One direction of a tensor mesh: its elements, its grading and its eigenfunctions."""
