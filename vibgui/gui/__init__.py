"""The window. It holds no mathematics, and nothing outside it imports Qt."""
