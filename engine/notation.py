"""Numbers and lists as people write them."""

import math
import re
from collections.abc import Sequence

from engine.errors import InputError

DASH = "–"
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[ \u00a0\u202f'’](?=\d{3}(\D|$))")
_COMMA_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_POINT_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}((\.\d{3})+,\d*|(\.\d{3}){2,})")


def parse_number(text: str, shift: int = 0, comma_is_decimal: bool = False) -> float:
    """A typed number times 10**shift, the shift being exact: 30.7 becomes precisely 0.307."""
    cleaned = _SPACED_THOUSANDS.sub("", text.strip().replace("−", "-"))
    if _COMMA_THOUSANDS.fullmatch(cleaned):
        lone_comma = cleaned.count(",") == 1 and "." not in cleaned
        if not lone_comma:
            cleaned = cleaned.replace(",", "")
        elif not comma_is_decimal:
            raise InputError(
                f"“{text.strip()}” could mean {cleaned.replace(',', '')} or "
                f"{cleaned.replace(',', '.')}. Type one of those."
            )
    elif _POINT_THOUSANDS.fullmatch(cleaned):
        cleaned = cleaned.replace(".", "")
    cleaned = cleaned.replace(",", ".")
    if not _NUMBER.fullmatch(cleaned) or len(cleaned) > 400:
        raise InputError(f"“{text.strip()}” is not a number.")
    digits, _, exponent = cleaned.lower().partition("e")
    value = float(f"{digits}e{int(exponent or 0) + shift}")
    if not math.isfinite(value):
        raise InputError(f"“{text.strip()}” is too large.")
    return value + 0.0


def exact(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value)).removesuffix(".0")


def rounded(value: float | None, percent: bool = False, digits: int = 4) -> str:
    """A number for reading, or a dash where there is none."""
    if value is None or not math.isfinite(value):
        return DASH
    if percent:
        return rounded(100 * value, digits=digits - 1) + "%"
    if 10 ** (digits - 1) <= abs(float(f"{value:.{digits}g}")) < 1e12:
        return f"{value:,.0f}"
    text = f"{value + 0.0:.{digits}g}"
    if "e" not in text:
        return text
    mantissa, exponent = text.split("e")
    return f"{float(text):,.0f}" if 0 < int(exponent) < 12 else f"{mantissa}e{int(exponent)}"


def listed(names: Sequence[str], most: int = 6) -> str:
    """Names joined as in a sentence, with a count in place of a long tail."""
    if len(names) > most:
        return f"{', '.join(names[: most - 1])} and {len(names) - most + 1} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
