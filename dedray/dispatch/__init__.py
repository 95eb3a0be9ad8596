"""The dispatch model and its audit. Knows nothing of optimisers."""
