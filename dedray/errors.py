"""The error that means "fix your input"."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Bad input. The command line prints the message alone and exits with status 2."""

    @classmethod
    def unknown(cls, kind: str, name: str, known: Iterable[str]) -> "InputError":
        """An error for a name that does not exist, with the nearest one and the choices."""
        choices = sorted(known)
        hint = did_you_mean(name, choices)
        return cls(f"unknown {kind} '{name}'.{hint} Choices: {', '.join(choices)}")


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence that suggests the nearest known name, or nothing if none is near."""
    nearest = difflib.get_close_matches(name, list(known), n=1)
    return f" Did you mean '{nearest[0]}'?" if nearest else ""
