"""Fitting curves and models to observations."""
