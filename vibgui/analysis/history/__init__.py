"""One factorization over a whole run: the folds are its records, and W spans the bands of every sensor."""
