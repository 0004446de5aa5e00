"""From a library's entry to a stock that no longer needs the library."""

from engine.edits import checked, with_defaults
from engine.errors import InputError
from engine.files.species.taxa import Taxon
from engine.parameters import Value
from engine.project import Spread, Stock

_RANGED = (
    *("asymptotic_length", "growth_rate", "maximum_age", "maturity_age", "maturity_length"),
    "masps",
)
_PREDICTED = (
    "These traits are FishLife's predictions, which can be far from a local stock's, above all "
    "in life span. Replace them with local estimates where you have them."
)
_CUBED = "The library has no weight relation for it, so b = 3 and a = W∞ / L∞³ are assumed."


def stock_for(
    taxon: Taxon, steepness: float | None = None, trait_range: float | None = None
) -> Stock:
    """A checked life-history stock; InputError says why there is none.

    `steepness` serves if the taxon has neither that nor MASPS, and `trait_range` (± percent) if it
    has no covariance.
    """
    if taxon.problem:
        raise InputError(taxon.problem)
    # A missing trait must be empty, or it would take the default of a new stock.
    values: dict[str, Value] = {**dict.fromkeys((*_RANGED, "weight_a")), **taxon.values}
    source = taxon.source
    if taxon.group:
        source += f", for an unlisted member of the {taxon.group}"
    sources = dict.fromkeys(taxon.values, source)
    cubed = "weight_a" not in taxon.values
    if cubed:
        sources["weight_b"] = "Assumed"
    if steepness is not None and not taxon.has_recruitment:
        values["steepness"], sources["steepness"] = steepness, "Assumed"
    spreads = {}
    if trait_range and taxon.joint is None:
        ranged = taxon.values.keys() & {*_RANGED, *(["asymptotic_weight"] if cubed else [])}
        spreads = dict.fromkeys(
            sorted(ranged), Spread("percent", trait_range / 100, note="Assumed")
        )
    notes = (taxon.caveat, _PREDICTED if taxon.joint else "", _CUBED if cubed else "")
    stock = Stock(
        name=(*taxon.common_names, taxon.name)[0],
        kind="life_history",
        species=taxon.name,
        notes="\n\n".join(filter(None, notes)),
        values=values,
        sources=sources,
        spreads=spreads,
        joint=taxon.joint,
    )
    try:
        return checked(with_defaults(stock))
    except InputError as error:
        raise InputError(f"{taxon.source}: {error}", error.parameter) from None
