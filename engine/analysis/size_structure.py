"""Which stock length and quality length a stock's proportional size distribution (PSD) takes."""

from enum import Enum, auto
from typing import NamedTuple

from engine.analysis.catch import psd_lengths
from engine.biology.lengths import length_ratio
from engine.core.project import Stock
from engine.core.settings import asks_for_status_quo, number, setting
from engine.core.standard_lengths import STANDARDS, Standard, standard_for
from engine.stocks.case import Case

PSD_LENGTHS = ("stock_length", "quality_length")


class NoPsd(Enum):
    NOT_GIVEN = auto()
    NO_CONVERSION = auto()
    OUT_OF_ORDER = auto()


class PsdLengths(NamedTuple):
    """In the stock's own type of length."""

    stock: float
    quality: float
    # The standard that gave both, if one did.
    standard: Standard | None = None
    # Both are the shares of the largest length that older files take.
    by_default: bool = False


def has_default_psd(stock: Stock) -> bool:
    """Older files keep their results, until a species is chosen for them."""
    return not asks_for_status_quo(stock) and setting(stock, "psd_species") not in STANDARDS


def _standard(stock: Stock) -> Standard | None:
    if has_default_psd(stock):
        return None
    return STANDARDS.get(str(setting(stock, "psd_species"))) or standard_for(stock.species)


def usual_psd_lengths(case: Case) -> tuple[float, float] | None:
    """The species' standard lengths, in the stock's own type of length."""
    if (standard := _standard(case.stock)) is None:
        return None
    typeless = float(standard.length_type == "TL")
    known = "measured_as" in case.parameters
    ratio = length_ratio(case.values, standard.length_type) if known else typeless
    return (standard.stock / ratio, standard.quality / ratio) if ratio else None


def lengths_for_psd(case: Case, longest: float) -> PsdLengths | NoPsd:
    """A typed length takes the place of the standard one."""
    stock = case.stock
    typed = [setting(stock, name) is not None for name in PSD_LENGTHS]
    if has_default_psd(stock):
        return PsdLengths(*psd_lengths(stock, longest), by_default=not any(typed))
    usual = usual_psd_lengths(case)
    if not (usual or all(typed)):
        return NoPsd.NO_CONVERSION if _standard(stock) else NoPsd.NOT_GIVEN
    least, quality = (
        number(stock, *each) for each in zip(PSD_LENGTHS, usual or (0, 0), strict=True)
    )
    if quality <= least:
        return NoPsd.OUT_OF_ORDER
    return PsdLengths(least, quality, None if any(typed) else _standard(stock))
