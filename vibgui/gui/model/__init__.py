"""What is open, and the jobs that change it. Nothing here is a widget."""
