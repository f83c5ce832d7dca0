"""Case files: reading, writing, spelling and the schema."""
