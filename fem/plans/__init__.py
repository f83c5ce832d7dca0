"""The discretisations, and what makes each of them fast."""
