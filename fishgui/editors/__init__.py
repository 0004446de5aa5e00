"""Widgets that propose changes to a project."""
