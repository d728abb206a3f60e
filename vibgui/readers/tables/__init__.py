"""Understands a table of text: its dialect, its layout, its heading, and what its columns are."""
