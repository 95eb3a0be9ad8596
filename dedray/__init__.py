"""Dynamic economic dispatch of wind-thermal power systems."""

__version__ = "0.1.0"
