"""Work that takes many analyses: a batch, a run's history, the comparison of methods and the study."""
