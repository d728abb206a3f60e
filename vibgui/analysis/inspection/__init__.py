"""What is worked out from a finished result."""
