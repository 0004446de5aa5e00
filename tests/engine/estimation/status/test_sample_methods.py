import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.core.errors import InputError
from engine.estimation.status.ages import (
    age_classes,
    age_length_key,
    total_mortality,
    weighted_regression,
)
from engine.estimation.status.lengths import (
    Bins,
    Traits,
    fit_lengths,
    has_second_peak,
    mean_length_mortality,
    refit,
)
from engine.estimation.status.maturity import are_mature, fit_ogive
from tests.samples_of_fish import followed_fish, measured_fish


def test_chapman_robson_by_hand():
    # n = 70 and T = 40.
    found = total_mortality(age_classes(np.arange(3.0, 6), np.array([40.0, 20, 10])), 0)
    assert found.z == pytest.approx(np.log(109 / 40) - 69 * 68 / (70 * 41 * 109))
    expected = 70 * 69 / 109 * (40 / 109) ** np.arange(3)
    c = (((40, 20, 10) - expected) ** 2 / expected).sum() / 2
    assert found.se == pytest.approx(69 / 109 * np.sqrt(max(1, c) / (70 * 40 / 109)))


@given(st.floats(0.15, 1.2), st.sampled_from([1 / 12, 0.25, 1, 5]), st.integers(0, 3))
def test_both_curves_find_a_steady_decline_in_classes_of_any_width(per_class, width, start):
    # The ages run to the end of a year, since a class that is cut short is no steady decline.
    last = np.ceil((start + np.ceil(8 / per_class)) * width) / width
    steps = np.arange(round(last) - start)
    classes = age_classes(np.round((start + steps) * width, 3), 1e6 * np.exp(-per_class * steps))
    if classes.ages[-1] < 5 or width >= 1:
        assert classes.width == pytest.approx(width, rel=2e-3)
    assert total_mortality(classes, 1).z == pytest.approx(per_class / width, rel=0.02)
    assert weighted_regression(classes, 1).z == pytest.approx(per_class / width, rel=0.05)


def test_year_classes_sampled_in_one_season_are_not_split():
    ages = np.array([1.3, 1.4, 2.3, 2.4, 3.3, 3.4])
    classes = age_classes(ages, np.array([40.0, 40, 20, 20, 10, 10]))
    assert (classes.width, classes.counts.tolist()) == (1, [80, 40, 20])


@given(st.lists(st.tuples(st.floats(1, 50), st.integers(0, 8)), min_size=2, max_size=60))
def test_a_key_of_fish_that_are_all_aged_gives_their_own_shares(fish):
    lengths, ages = np.array(fish).T
    key = age_length_key(lengths, ages, 5)
    assert key.shares == pytest.approx([(ages == age).mean() for age in key.ages])


def test_a_key_weighs_each_bin_by_all_its_fish():
    lengths, ages = np.repeat([10.0, 20], [8, 2]), np.r_[1, 2, [np.nan] * 6, 2, 2]
    key = age_length_key(lengths, ages, 10)
    assert key.shares == pytest.approx([0.4, 0.6])
    assert key.errors[0] ** 2 == pytest.approx(0.64 * 0.25 + (0.8 * 0.01 + 0.2 * 0.16) / 10)


@given(st.integers(1, 9), st.integers(11, 19), st.floats(1, 300))
def test_an_ogive_through_two_lengths_has_their_shares(few, many, short):
    mature = np.r_[np.arange(20) < few, np.arange(20) < many] * 1.0
    low, high = (np.log(count / (20 - count)) for count in (few, many))
    expected = short * (1 + (np.log([1, 19]) - low) / (high - low))
    assert fit_ogive(np.repeat([short, 2 * short], 20), mature).lengths == pytest.approx(expected)


@pytest.mark.parametrize(
    ("stages", "cause"),
    [("1111", "both immature and mature"), ("0011", "do not overlap"), ("1010", "no longer")],
)
def test_stages_that_give_no_ogive(stages, cause):
    with pytest.raises(InputError, match=cause):
        fit_ogive(np.arange(4.0), np.array(list(stages), float))


def test_a_numbered_scale_is_never_guessed():
    def read(text, first=None):
        return are_mature(np.array(text.split(","), object), first).tolist()

    assert read("I,M,0,1,Spent,?,") == pytest.approx([0, 1, 0, 1, 1, np.nan, np.nan], nan_ok=True)
    assert read("I,II,III,4", 3) == [0, 0, 1, 1]
    with pytest.raises(InputError, match="first stage that counts as mature"):
        read("1,2,3")


def binned(lengths, weights=None, width=2.5, start=0.0):
    edges = np.arange(start, 130, width)
    return Bins(edges, np.histogram(lengths, edges, weights=weights)[0] * 1.0)


@settings(max_examples=12)
@given(st.floats(0.2, 3), st.floats(0.6, 2.5), st.floats(0.3, 0.6), st.floats(0, 2))
def test_lengths_give_back_the_stock_that_was_followed_through_time(rate, m_over_k, half, start):
    lengths, shares, spr = followed_fish(rate, m_over_k=m_over_k, half=half, most=half + 0.1)
    fit = fit_lengths(binned(lengths, 5000 * shares, start=start), Traits(100, m_over_k, 60, 66))
    assert fit.estimates == pytest.approx([100 * half, 100 * half + 10, rate, spr], rel=0.04)


def test_a_refit_is_the_fit_at_those_traits():
    sample = binned(measured_fish(1)[0])
    fit = fit_lengths(sample, Traits(100, 1.5, 60, 66))
    full, m_over_k = np.array([90.0, 110, 100]), np.array([1.5, 1.5, 1.8])
    afresh = [
        fit_lengths(sample, Traits(*each, 60, 66)) for each in zip(full, m_over_k, strict=True)
    ]
    assert (
        pytest.approx(np.array([f.estimates[2:] for f in afresh]), rel=2e-3)
        == refit(fit, full, m_over_k).T
    )


def test_the_interval_from_sampling_holds_the_truth_nine_times_in_ten():
    lengths, shares, spr = followed_fish(1)
    truth, random = binned(lengths, shares, 5), np.random.default_rng(2)
    samples = [
        Bins(truth.edges, 1.0 * random.multinomial(600, truth.counts / truth.counts.sum()))
        for _ in range(60)
    ]
    fits = [fit_lengths(sample, Traits(100, 1.5, 60, 66)) for sample in samples]
    held = [abs(np.log(f.estimates[3] / spr)) < 1.645 * f.errors[3] / f.estimates[3] for f in fits]
    assert 0.8 <= np.mean(held) < 1
    assert not any(has_second_peak(sample, 100) for sample in samples)


def test_mean_length_by_hand():
    sample = Bins(np.arange(40.0, 90, 10), np.array([50.0, 30, 20, 10]))
    mean = (20 * 65 + 10 * 75) / 30
    assert mean_length_mortality(sample, 52, 100) == pytest.approx((60, (100 - mean) / (mean - 60)))
