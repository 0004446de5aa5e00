"""What is not known of a stock before its indices are seen, as independent standard normals."""

from dataclasses import dataclass, replace

import numpy as np

from engine.analysis.sampling import Design
from engine.core import settings
from engine.core.joint_spreads import marginal
from engine.core.ranges import ends
from engine.core.values import Changes
from engine.estimation.status.history import MOST_F, scale_of, unit_case
from engine.numerics.arrays import Array, allowing_nan
from engine.simulation.fishing_year import FishingYear
from engine.stocks.case import Case

Ends = tuple[float, float]
# Under the model alone: the unfished biomass, in multiples of the largest catch.
_USUAL_SCALE = (2, 100)
# The calibrated method's assumptions. Among assessed stocks, MSY over the mean catch has the
# quartiles 0.85, 1.17 and 1.57, which are those of about this lognormal.
MSY_OVER_MEAN_CATCH, MSY_LOG_SD = 1.2, 0.45
PROCESS_SD, PROCESS_LOG_SD = 0.15, 0.5
_NEW_FISHERY, _OLD_FISHERY = (0.8, 1.0), (0.1, 0.8)


@dataclass(frozen=True)
class ProposedDraws:
    # In tonnes: the unfished biomass, or MSY where the unknowns are sized by that.
    size: Array
    # One number where the draws agree.
    start_depletion: Array
    parameters: Changes
    # The SD of the log of recruitment, or of production. One number where the draws agree.
    process_sd: Array
    # Standard normal, by draw and year. All 0 where recruitment does not vary.
    deviations: Array

    @property
    def multipliers(self) -> Array | None:
        """Of recruitment, by draw and year."""
        spread = self.process_sd[..., None]
        return np.exp(spread * self.deviations - spread**2 / 2) if spread.any() else None


@allowing_nan
def _with_effect(design: Design) -> Design:
    """Without the ranges that cannot change a history, such as that of a catchability."""
    count = len(design.names)
    shares = 0.5 + 0.49 * np.r_[np.eye(count), -np.eye(count), np.zeros((1, count))]
    year = FishingYear(design.case.model.changed(design.repaired(shares)[0]), most=MOST_F)
    rate, state = np.full(len(shares), 0.1), year.unfished
    traces = [year.catch(state, rate)]
    for _ in range(2):
        state = year.step(state / 2, rate)
    traces = np.array([*traces, year.biomass(state, rate), state.sum(-1)]).T.tolist()
    moved = [not np.allclose(each, traces[-1], rtol=1e-12, atol=0) for each in traces]
    kept = {
        name: spread
        for place, (name, spread) in enumerate(design.spreads.items())
        if moved[place] or moved[place + count]
    }
    return replace(design, spreads=kept)


def usual_unfished_biomass(catch: Array) -> Ends:
    return _USUAL_SCALE[0] * float(catch.max()), _USUAL_SCALE[1] * float(catch.max())


def _design(case: Case) -> Design:
    """Of the stock at a scale of 1, with the ranges that can change a history."""
    design = Design.of(unit := unit_case(case))
    scale = scale_of(unit.model)
    drawn = set(design.names) - {scale.name} if unit.model.has_life_cycle else set(scale.fitted)
    spreads = {name: spread for name, spread in design.spreads.items() if name in drawn}
    return _with_effect(replace(design, spreads=spreads, joint=marginal(design.joint, drawn)))


@dataclass(frozen=True)
class Unknowns:
    """The columns are the size, the start, the process error, the parameters, and the years."""

    design: Design
    # None where the size follows from MSY.
    unfished_biomass: Ends | None
    start_depletion: Ends
    depletion_now: Ends | None
    # The median and, where it is estimated, the SD of its log.
    recruitment_sd: float
    process_spread: float
    correlation: float
    index_sd: float
    mean_catch: float
    calibrated: bool
    start_is_stated: bool

    @classmethod
    def of(cls, case: Case, catch: Array, calibrated: bool) -> "Unknowns":
        def given(name: str) -> Ends | None:
            value = settings.setting(case.stock, name)
            return None if value is None else ends(value)

        size: Ends | None = usual_unfished_biomass(catch)
        start = (1.0, 1.0)
        process = settings.number(case.stock, "recruitment_sd"), 0.0
        if calibrated:
            size = None
            start = _NEW_FISHERY if catch[:3].mean() < catch.max() / 10 else _OLD_FISHERY
            if not case.model.has_life_cycle:
                process = PROCESS_SD, PROCESS_LOG_SD
        return cls(
            _design(case),
            given("unfished_biomass") or size,
            given("start_depletion") or start,
            given("depletion_now"),
            *process,
            settings.number(case.stock, "recruitment_correlation"),
            settings.number(case.stock, "index_sd"),
            float(catch.mean()),
            calibrated,
            given("start_depletion") is not None,
        )

    @property
    def sized_by_msy(self) -> bool:
        return self.unfished_biomass is None

    @property
    def _start_varies(self) -> bool:
        return self.start_depletion[0] < self.start_depletion[1]

    @property
    def _first_parameter(self) -> int:
        return 1 + self._start_varies + bool(self.process_spread)

    @property
    def _ranged(self) -> int:
        return self._first_parameter + len(self.design.names)

    def count(self, years: int) -> int:
        return self._ranged + years * (self.recruitment_sd > 0)

    def draws(self, normals: Array, years: int) -> ProposedDraws:
        from scipy.special import ndtr

        shares = np.clip(ndtr(normals[:, : self._ranged]), 1e-12, 1 - 1e-12)
        if self.unfished_biomass:
            least, most = self.unfished_biomass
            size = least * (most / least) ** shares[:, 0]
        else:
            size = MSY_OVER_MEAN_CATCH * self.mean_catch * np.exp(MSY_LOG_SD * normals[:, 0])
        process_sd = np.asarray(self.recruitment_sd)
        if self.process_spread:
            own = normals[:, self._first_parameter - 1]
            process_sd = process_sd * np.exp(self.process_spread * own)
        deviations = np.zeros((len(normals), years))
        if self.recruitment_sd:
            deviations = normals[:, self._ranged :].copy(order="F")
            fresh = np.sqrt(1 - self.correlation**2)
            for year in range(1, years if self.correlation else 0):
                carried = self.correlation * deviations[:, year - 1]
                deviations[:, year] = carried + fresh * deviations[:, year]
        low, high = self.start_depletion
        return ProposedDraws(
            size,
            np.asarray(low + (high - low) * shares[:, 1] if self._start_varies else low),
            self.design.repaired(shares[:, self._first_parameter :])[0],
            process_sd,
            deviations,
        )

    def year(self, draws: ProposedDraws) -> FishingYear:
        return FishingYear(self.design.case.model.changed(draws.parameters), most=MOST_F)

    def unfished(self, draws: ProposedDraws, year: FishingYear) -> Array:
        """Each draw's unfished biomass, in tonnes."""
        if not self.sized_by_msy:
            return draws.size
        # Yield is flat at its peak, so a rough F_MSY gives MSY closely.
        return np.asarray(draws.size * year.unfished_biomass / year.peak(rounds=4).catch)
