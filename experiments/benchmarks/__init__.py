"""dedray beside its peers. Run with `python -m experiments.benchmarks`."""
