"""From envelopes to findings. Every method, the classic ones too, is judged by these rules."""
