"""What is asked of a problem. No analysis knows an element."""
