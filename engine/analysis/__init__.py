"""Analyses, each written once against the model interface."""
