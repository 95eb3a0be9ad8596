"""From a history of wind speeds, as its source exports it, to a Weibull fit per interval."""
