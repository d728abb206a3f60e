"""Recording and parameters in, result out."""
