"""The process in which the compiled format libraries run, since a damaged file can make them crash or loop."""
