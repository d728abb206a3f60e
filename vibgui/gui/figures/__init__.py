"""Draws the reports' figures, and sets their pages."""
