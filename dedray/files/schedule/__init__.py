"""Matching a printed table to a problem's generators and intervals."""
