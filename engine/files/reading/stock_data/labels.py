"""Cells and headings that name a year, a season, a date, or a class of age or length."""

import re
from dataclasses import dataclass

from engine.files.reading.cells import Fault, Raw
from engine.files.reading.numbers import number_in
from engine.files.reading.stock_data import vocabulary as v

_YEAR = r"(1[5-9]\d\d|2[01]\d\d)"
_MONTH, _DAY = r"(?:0?[1-9]|1[0-2])", r"(?:0?[1-9]|[12]\d|3[01])"
_MONTH_NAME = (
    r"(?:jan|ene|f[eé][bv]|mar|a[pvb]r|ma[iy]|juil?|ju[nl]|aug|aoû|ago|sep|oct|nov|d[eéi]c)"
    r"(?:u?ary|v|vier|ro|ruary|r|rier|rero|ch|s|zo|il|o|e|n|io|y|let|ust|t|sto|obre|ober|ubre|"
    r"t?i?embre|t?ember)?\.?"
)
# Such as 2019*, 2019†, 2019 (prelim.), and the 2019.0 that some programs write.
_PLAIN_YEAR = re.compile(rf"x?{_YEAR}(?:[.,]00?)?\s*(?:[*†‡¹²³]+|[a-z]|\([^()]{{1,20}}\))?")
_SEASON = re.compile(rf"x?{_YEAR} ?[-–/._] ?(\d\d|\d{{4}})\s*\**")
_DATES = tuple(
    re.compile(rf"x?{form}(?:[ t]\d\d?:\d\d.{{0,20}})?")
    for form in (
        rf"{_YEAR}[-/._ ]{_MONTH}(?:[-/._]{_DAY})?",
        rf"(?:{_DAY}[-/._]){{1,2}}{_YEAR}",
        rf"(?:{_DAY}[-/. ])?{_MONTH_NAME}[-/ ]?(?:{_DAY},? )?{_YEAR}",
        rf"{_YEAR}[-/_ ]?(?:[qt][1-4]|{_MONTH_NAME})",
        rf"[qt][1-4][-/_ ]{_YEAR}",
    )
)
_SHORT_DATE = re.compile(rf"(?:{_DAY}[-/.]{_DAY}[-/.]|(?:{_DAY}[-/ ])?{_MONTH_NAME}[-/ ])(\d\d)")
_RUN_TOGETHER = re.compile(rf"{_YEAR}(?:0[1-9]|1[0-2])(?:[0-3]\d)?")
_NUMBER = r"(\d{1,6}(?:[.,]\d{1,6})?)"
_RANGE = re.compile(rf"\[?{_NUMBER} ?(?:[-–]|to|à|a) ?<?{_NUMBER}[)\[\]]?")
_INTERVAL = re.compile(r"\[(\d{1,6}(?:\.\d+)?) ?[,;] ?(\d{1,6}(?:\.\d+)?)[)\[]")
_AND_OVER = re.compile(rf"{_NUMBER} ?\+|(?:>=?|≥|\+) ?{_NUMBER}")
_NAMED_CLASS = re.compile(r"([^\W\d]{0,10})[ _.]?(\d[\d.,+–-]{0,14}) ?\(?([a-z]{0,6})\)?")


def text_of(cell: Raw) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return " ".join(str(cell or "").split())


@dataclass(frozen=True)
class When:
    year: int
    is_season: bool = False
    within_year: bool = False


def when(cell: Raw, run_together: bool = False) -> When | None:
    """A season counts as its first year. With `run_together`, 20190315 is a date too."""
    text = text_of(cell)[:60].casefold()
    if found := _PLAIN_YEAR.fullmatch(text):
        return When(int(found[1]))
    if (found := _SEASON.fullmatch(text)) and str(int(found[1]) + 1).endswith(found[2]):
        return When(int(found[1]), is_season=True)
    for form in *_DATES, *([_RUN_TOGETHER] if run_together else []):
        if found := form.fullmatch(text):
            return When(int(found[1]), within_year=True)
    if found := _SHORT_DATE.fullmatch(text):
        return When(int(found[1]) + (2000 if int(found[1]) < 50 else 1900), within_year=True)
    return None


def is_month(text: str) -> bool:
    return len(text) < 12 and re.fullmatch(_MONTH_NAME, text.casefold()) is not None


def when_named(text: str) -> When | None:
    """As `when`, and also for a heading or a name with one year in it, such as "Count 2019"."""
    years = re.findall(rf"(?<!\d){_YEAR}(?!\d)", text[:200])
    alone = len(years) == 1 and len(re.findall(r"\d+", text[:200])) == 1
    return when(text) or (When(int(years[0])) if alone else None)


@dataclass(frozen=True)
class Class:
    """Such as 22–23, 45+ or plain 7."""

    start: float
    end: float | None = None
    and_over: bool = False


def open_or_range(cell: Raw) -> Class | None:
    if isinstance(cell, Fault):
        return None
    text = text_of(cell).casefold()
    if found := _AND_OVER.fullmatch(text):
        return Class(number_in(found[1] or found[2]) or 0.0, and_over=True)
    if found := _RANGE.fullmatch(text) or _INTERVAL.fullmatch(text):
        start, end = (number_in(each) or 0.0 for each in found.groups())
        return Class(start, end) if end > start else None
    return None


def class_named(heading: str) -> tuple[str, str] | None:
    """For a heading such as "3", "Age 3" or "20-22 cm": the class, and the words beside it."""
    found = _NAMED_CLASS.fullmatch(heading.casefold())
    if not found or when(heading):
        return None
    before, label, after = found.groups()
    if number_in(label) is None and not open_or_range(label):
        return None
    is_measure = before in ("", "x", "a", "l") or v.words_in(before)[0] in v.AGE | v.LENGTH
    return (label, f"{before} {after}".strip()) if is_measure else None
