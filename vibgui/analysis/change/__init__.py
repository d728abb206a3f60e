"""What differs from when the machine was sound: one recording against references, or a run against its baseline."""
