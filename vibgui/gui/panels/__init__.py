"""The docks and bars around the views."""
