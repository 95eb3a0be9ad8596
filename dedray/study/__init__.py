"""Run identity, the study folder, statistics and tracking."""
