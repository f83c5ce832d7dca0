"""Statics, lift-off, modes and impact, each written once for every plan."""
