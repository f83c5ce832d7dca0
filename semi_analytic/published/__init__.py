"""The sources' own bases and collocation, which reproduce their tables. They are off the main path."""
