"""The small parts that panels, views and dialogs are made of."""
