"""Units of wind speed, and how headers spell them."""

import re
import unicodedata
from typing import Literal

SpeedUnit = Literal["m/s", "km/h", "knots", "mph", "0.1m/s"]

METRES_PER_SECOND: dict[SpeedUnit, float] = {
    "m/s": 1.0,
    "km/h": 1 / 3.6,
    "knots": 1852 / 3600,
    "mph": 0.44704,
    "0.1m/s": 0.1,
}

_SI = (
    r"m ?/ ?s(?:ec)?|m[ .·*_]?s ?(?:\^|\*\*)?[-\u2212]1|mps|m_s|ms|м/\u0441"
    r"|met(?:er|re)s?[ _/]+(?:per[ _])?sec\w*"
)
_SPELLINGS: dict[SpeedUnit, str] = {
    "0.1m/s": rf"(?<!\d)(?:0[.,]1|1/10|tenths of(?: an?)?) ?(?:{_SI})|dm/s",
    "km/h": r"km ?/ ?h(?:r|our)?|km[ _]?h(?:-1)?|km?ph|kilomet(?:er|re)s? per hour|км/ч",
    "knots": r"knots?|knoten|(?:kts?|kn)(?![ _-]?\d+(?![\d ]*m))",
    "mph": r"mph|mp/h|mi/hr?|miles[ _/]+(?:per[ _])?hour",
    "m/s": _SI,
}
_UNSUPPORTED = r"bft|beaufort|ft/s|fps|cm/s|0[.,]1 ?(?:kts?|kn|knots?|km/h)"


def _word(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])")


_PATTERNS = {unit: _word(spelling) for unit, spelling in _SPELLINGS.items()}
_ANY_UNIT = _word("|".join([_UNSUPPORTED, *_SPELLINGS.values()]))


def stated_unit(text: str) -> str | None:
    """A key of METRES_PER_SECOND, or the text's own word for a unit that is none of them."""
    plain = unicodedata.normalize("NFKC", text).casefold()
    if unsupported := _word(_UNSUPPORTED).search(plain):
        return unsupported[0]
    # What stands in brackets comes first: "KN" outside them may be the name of a turbine.
    parts = [*re.findall(r"[(\[](.*?)[)\]]", plain), plain]
    found = (unit for part in parts for unit, pattern in _PATTERNS.items() if pattern.search(part))
    return next(found, None)


def without_unit(text: str) -> str:
    return _ANY_UNIT.sub(" ", text)
