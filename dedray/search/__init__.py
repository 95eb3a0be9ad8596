"""The decoder, the compiled evaluator and the optimisers."""
