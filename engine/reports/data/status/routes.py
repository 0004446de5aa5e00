"""The routes to the stock's status, the most telling first."""

from engine.reports.data.status import catches
from engine.reports.data.status.ages import AGES
from engine.reports.data.status.finding import Route
from engine.reports.data.status.lengths import LENGTHS
from engine.reports.data.status.traits import MATURITY, MORTALITY

ROUTES: tuple[Route, ...] = (catches.ROUTE, LENGTHS, AGES, MATURITY, MORTALITY)
