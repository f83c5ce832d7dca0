"""Another program's results: reading them, putting them in the case's terms, and judging them."""
