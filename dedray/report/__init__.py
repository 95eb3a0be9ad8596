"""Plots, HTML and LaTeX of a study."""
