"""Plot widgets and the things drawn in them."""
