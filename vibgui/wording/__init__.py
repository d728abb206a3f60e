"""Results in words, the same in the window, on the command line and in reports."""
