"""Understands a file of named arrays: which are signals, and which settings apply to each."""
