"""The ways to split a recording into classes: `auto`, the paper's, and the classic second opinions."""
