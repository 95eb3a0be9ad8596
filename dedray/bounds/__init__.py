"""Provable lower bounds on the cost of a problem."""
