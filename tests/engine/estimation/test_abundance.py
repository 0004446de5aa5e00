"""Estimates of abundance against Ricker (1975), Carle and Strub (1978) and simulation."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import betaln, gammaln

from engine.estimation.abundance import carle_strub, chapman, is_depleted, schnabel


def test_chapman_gives_rickers_trout():
    assert round(chapman(109, 177, 57).fish) == 337


def test_carle_and_strub_give_their_published_values():
    three, five = carle_strub([38, 26, 12]), carle_strub([72, 56, 46, 30, 24])
    assert (three.fish, round(three.standard_error, 1), five.fish) == (91, 9.7, 298)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.integers(0, 150), min_size=2, max_size=6).filter(is_depleted))
def test_the_removal_estimate_is_the_peak_of_the_likelihood_over_all_capture_chances(catches):
    total = sum(catches)
    n = np.arange(total, 40_000)
    escapes = sum(n - taken for taken in np.cumsum(catches))
    likelihood = gammaln(n + 1) - gammaln(n - total + 1) + betaln(total + 1, escapes + 1)
    found = carle_strub(catches)
    assert likelihood[int(found.fish) - total] == pytest.approx(likelihood.max(), abs=1e-8)
    assert found.interval is None or total <= found.interval[0] <= found.fish <= found.interval[1]


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.integers(1, 300), st.integers(0, 3000), st.integers(0, 3000))
def test_chapmans_interval_holds_the_estimate_and_every_fish_seen(both, first_only, second_only):
    fish, (low, high), _ = chapman(both + first_only, both + second_only, both)
    assert both + first_only + second_only <= low <= fish + 1e-9 < high


def test_the_marking_intervals_cover_a_simulated_lake():
    random, fish, single, several = np.random.default_rng(1), 2000, [], []
    for _ in range(400):
        single.append(chapman(200, 250, random.hypergeometric(200, fish - 200, 250)))
        marked, recaptured = [0], []
        for _ in range(6):
            recaptured.append(random.hypergeometric(marked[-1], fish - marked[-1], 60))
            marked.append(marked[-1] + 60 - recaptured[-1])
        several.append(schnabel(marked[:-1], [60] * 6, recaptured))
    for estimates in (single, several):
        assert np.mean([each.fish for each in estimates]) == pytest.approx(fish, rel=0.03)
        assert 0.94 <= np.mean([low <= fish <= high for _, (low, high), _ in estimates]) < 0.995
