"""How cells look, and how many digits their numbers show."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from engine.parameters import Value

NAVY = "#17405E"
GREY = "#595959"
RULE = "#D9DEE3"

_LEFT = {"align": "left", "indent": 1}
_CELL = {"bottom": 1, "bottom_color": RULE, **_LEFT}
_HEADER = {
    "bold": True,
    "font_color": "#FFFFFF",
    "bg_color": NAVY,
    "valign": "vcenter",
    **_LEFT,
}
_LINK = {"font_color": "#0563C1", "underline": 1}
_RIGHT = {"align": "right", "indent": 0}
_NUMBER = {**_RIGHT, "text_wrap": False}
STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 18, "font_color": NAVY},
    "heading": {"bold": True, "font_size": 13, "font_color": NAVY},
    "headline": {"font_size": 13, "bg_color": "#E8F1F8", "valign": "vcenter"},
    "text": {},
    "note": {"font_color": GREY},
    "warning": {"font_color": "#663C00", "bg_color": "#FFF3D6", "valign": "vcenter"},
    "link": _LINK,
    "header": _HEADER,
    "number header": {**_HEADER, **_RIGHT},
    "number header beside a button": {**_HEADER, **_RIGHT, "indent": 2},
    "cell": _CELL,
    "cell note": {**_CELL, "font_color": GREY},
    "cell link": {**_CELL, **_LINK},
    "inner link": {**_CELL, **_LINK, "indent": 3},
    "number": {**_CELL, **_NUMBER},
    "word": {**_CELL, **_RIGHT},
    "figure": {**_CELL, **_NUMBER, "bold": True},
    "figure word": {**_CELL, **_RIGHT, "bold": True},
    "row label": {**_CELL, "bold": True, "bg_color": "#EEF1F4"},
    "group": {**_LEFT, "bold": True, "bg_color": "#EEF1F4", "left": 2, "left_color": NAVY},
    "heat": _NUMBER,
    "zero": {**_NUMBER, "font_color": "#B0B0B0"},
    "gap": {"bg_color": "#BFBFBF"},
}


def column_formats(values: Sequence[Value], percent: bool = False) -> list[str]:
    """One format for all where the numbers are of like size, and otherwise one for each."""
    numbers = [abs(v) for v in values if not isinstance(v, str | None) and math.isfinite(v)]
    shared = _shared_format([number for number in numbers if number], percent)
    return [
        shared or ("General" if isinstance(value, str | None) else number_format(value, percent))
        for value in values
    ]


def number_format(value: float, percent: bool = False) -> str:
    """Four significant digits, or three of a percentage."""
    size = abs(value) * (100 if percent else 1)
    if size == 0 or not math.isfinite(size):
        return fixed_format(0, size, percent)
    # Not every program can show a percentage with an exponent.
    if not percent and not 1e-4 <= size < 1e10:
        return "0.00E+00"
    return fixed_format(_needed([size], min(_decimals(size, percent), 6)), size, percent)


def _shared_format(sizes: list[float], percent: bool) -> str:
    if percent:
        sizes = [100 * size for size in sizes]
    if not sizes or min(sizes) < 1e-3 or max(sizes) >= 1e10:
        return ""
    # The smallest number keeps at least two digits.
    decimals = _needed(sizes, max(_decimals(max(sizes), percent), _decimals(min(sizes), False) - 2))
    too_long = decimals > _decimals(max(sizes), percent) + 1
    return "" if too_long else fixed_format(decimals, max(sizes), percent)


def _decimals(size: float, percent: bool) -> int:
    return max(int(percent and size <= 100), (2 if percent else 3) - math.floor(math.log10(size)))


def _needed(sizes: Iterable[float], most: int) -> int:
    """The decimals left once the zeros that all the numbers end in are dropped."""
    return max(
        next((d for d in range(most) if abs(round(size, d) - size) <= 1e-12 * size), most)
        for size in sizes
    )


def fixed_format(decimals: int, size: float, percent: bool) -> str:
    # Years take no thousands separator.
    whole = "#,##0" if size >= 10_000 else "0"
    return whole + ("." + "0" * decimals if decimals else "") + ("%" if percent else "")
