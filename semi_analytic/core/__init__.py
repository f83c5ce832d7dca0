"""This side's own statement of a problem, and the interfaces between its analyses and its plans."""
