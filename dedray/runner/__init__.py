"""The driver: takes planned jobs to a finished study, and keeps the user informed."""
