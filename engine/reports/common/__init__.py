"""Axes, key figures and caveats that several tabs share."""
