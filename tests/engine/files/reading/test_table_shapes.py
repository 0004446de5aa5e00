"""One data set reads the same in every shape and spelling, or else gets a question."""

import csv
import io
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.core.observations import age_counts, catch_series, length_counts, lengths_by_year
from engine.files.reading.reading_options import Ambiguous, Options
from engine.files.reading.stock_files import import_stock_data

YEARS = (2017, 2018, 2019, 2020)
WORDS = {
    "year": ("Year", "Année", "Año", "Fishing year"),
    "catch": ("Catch", "Captures (t)", "Capturas", "Total catch (tonnes)", "Landings"),
    "index": ("CPUE", "Indice d'abondance", "Índice de abundancia", "Survey index"),
    "length": ("Mid length (cm)", "Longueur milieu (cm)", "Talla marca de clase (cm)"),
    "age": ("Age", "Âge", "Edad", "Age (years)"),
    "count": ("Count", "Number caught", "Effectif", "Frecuencia", "N"),
}
EXTRAS = ("TAC", "Boats", "Depth (m)", "Survey hauls", "Price", "Comment", "Zahl")
STYLES = st.fixed_dictionaries(
    {
        "marks": st.sampled_from([",.", ";,", ";.", "\t.", "\t,", "|."]),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "cp1252", "utf-16"]),
        "case": st.sampled_from([str, str.upper, str.lower]),
        "title": st.sampled_from(["", "Table 3", "Northern stock, 2021 review", "Catch"]),
        "gaps": st.booleans(),
        "order": st.integers(0, 10**6),
        "extras": st.lists(st.sampled_from(EXTRAS), max_size=2, unique=True),
        "words": st.fixed_dictionaries({key: st.sampled_from(w) for key, w in WORDS.items()}),
    }
)
QUARTERS = st.integers(4, 399).map(lambda quarters: quarters / 4)


def saved(rows, style, down=True):
    """The bytes of a file. Only a table whose series run `down` takes extra columns."""
    shuffle = random.Random(style["order"]).sample
    head, *body = rows
    if down:
        head = [*head, *style["extras"]]
        body = [[*row, *(7 + n % 2 for _ in style["extras"])] for n, row in enumerate(body)]
        order = shuffle(range(len(head)), len(head))
        head, *body = ([row[place] for place in order] for row in (head, *body))
    delimiter, mark = style["marks"]

    def written(cell):
        return style["case"](cell) if isinstance(cell, str) else f"{cell:g}".replace(".", mark)

    lines = [head, *shuffle(body, len(body))]
    lines = [each for line in lines for each in [line, *[[]] * style["gaps"]]]
    out = io.StringIO()
    titled = [*[[style["title"]]] * bool(style["title"]), *lines]
    csv.writer(out, delimiter=delimiter).writerows(map(written, line) for line in titled)
    return out.getvalue().encode(style["encoding"])


def readings(text_file, contents, style):
    """The table as a command reads it, and as the window does unless it asks."""
    paths = [text_file(content, f"part {'ab'[n]}.csv") for n, content in enumerate(contents)]
    tables = []
    for ask in (False, True):
        try:
            (stock,) = import_stock_data(paths, Options(ask=ask))[0]
            tables += stock.tables
        except Ambiguous:
            # Known headings alone leave nothing to ask.
            assert ask or style["extras"]
    return tables


def catch_shapes(words, trawl, line, index):
    year, catch, cpue = words["year"], words["catch"], words["index"]
    rows = list(zip(YEARS, trawl, line, index, strict=True))
    fleets = [("Trawl", trawl), ("Longline", line)]
    return {
        "total": [[[year, catch, cpue], *([y, a + b, i] for y, a, b, i in rows)]],
        "seasons": [[[year, catch, cpue], *([f"{y}/{y - 1999}", a + b, i] for y, a, b, i in rows)]],
        "fleet columns": [[[year, "Trawl catch", "Longline catch", cpue], *rows]],
        "with their sum": [
            [
                [year, "Trawl catch", "Longline catch", cpue, "Total catch"],
                *([*r, r[1] + r[2]] for r in rows),
            ]
        ],
        "discards": [[[year, "Landings", "Discards", cpue], *rows]],
        "fleet rows": [
            [
                [year, "Fleet", catch, cpue],
                *([y, name, own[n], index[n]] for name, own in fleets for n, y in enumerate(YEARS)),
            ]
        ],
        "kilograms": [
            [[year, "Catch (kg)", cpue], *([y, 1000 * (a + b), i] for y, a, b, i in rows)]
        ],
        "two files": [
            [[year, catch], *([y, a + b] for y, a, b, _ in rows)],
            [[year, cpue], *([y, i] for y, _, _, i in rows)],
        ],
        "across": [[[year, *YEARS], [catch, *np.add(trawl, line)], [cpue, *index]]],
    }


@settings(max_examples=150)
@given(st.tuples(*[st.lists(QUARTERS, min_size=4, max_size=4)] * 3), STYLES, st.data())
def test_catches_read_the_same_in_every_shape(text_file, series, style, data):
    shapes = catch_shapes(style["words"], *series)
    shape = data.draw(st.sampled_from(list(shapes)))
    contents = [saved(rows, style, shape != "across") for rows in shapes[shape]]
    for table in readings(text_file, contents, style):
        found = catch_series(table)
        assert found.years.tolist() == list(YEARS)
        assert found.catch == pytest.approx(np.add(series[0], series[1]))
        assert [each.tolist() for each in found.indices.values()] == [series[2]]


def length_shapes(words, counts):
    year, length, count = words["year"], words["length"], words["count"]
    middles = [21 + 2 * place for place in range(len(counts))]
    rows = list(zip(middles, counts, strict=True))
    long = [[2019 + n, x, each[n]] for x, each in rows for n in (0, 1)]
    return {
        "long": [[year, length, count], *long],
        "months": [
            ["Date", length, count],
            *([f"15/0{m}/{y}", x, (n + m - 3) // 2] for y, x, n in long for m in (3, 4)),
        ],
        "years across": [[length, "X2019", "2020*"], *([x, *each] for x, each in rows)],
        "dates across": [
            [length, "2019-03-01", "2019-09-01", "2020-03-01"],
            *([x, a // 2, a - a // 2, b] for x, (a, b) in rows),
        ],
        "ranges": [["Length (cm)", year, count], *([f"{x - 1}-{x + 1}", y, n] for y, x, n in long)],
        "lengths across": [
            [year, *(f"{x - 1}-{x + 1} cm" for x in middles)],
            *([2019 + n, *(each[n] for each in counts)] for n in (0, 1)),
        ],
        "fish": [[year, "Length (cm)"], *([y, x] for y, x, n in long for _ in range(n))],
    }


@settings(max_examples=150)
@given(st.lists(st.tuples(*[st.integers(1, 9)] * 2), min_size=3, max_size=6), STYLES, st.data())
def test_lengths_read_the_same_in_every_shape(text_file, counts, style, data):
    shapes = length_shapes(style["words"], [*counts, (1, 1)])
    shape = data.draw(st.sampled_from(list(shapes)))
    for table in readings(text_file, [saved(shapes[shape], style)], style):
        edges = 20 + 2 * np.arange(len(counts) + 2)
        if table.kind == "length_counts":
            assert length_counts(table).edges == pytest.approx(edges)
        found = lengths_by_year(table)
        assert set(found) == {2019, 2020}
        for place, year in enumerate((2019, 2020)):
            fish = found[year]
            binned = np.histogram((fish.lower + fish.upper) / 2, edges, weights=fish.amount)[0]
            assert binned.tolist() == [*(each[place] for each in counts), 1]


@settings(max_examples=100)
@given(st.lists(st.integers(2, 9), min_size=3, max_size=7), STYLES, st.data())
def test_ages_read_the_same_in_every_shape(text_file, counts, style, data):
    age, count, rows = style["words"]["age"], style["words"]["count"], list(enumerate(counts, 1))
    shapes = {
        "down": [[age, count], *rows],
        "across": [[age, *range(1, len(counts) + 1)], [count, *counts]],
        "sexes": [[age, "Males", "Females", "Total"], *([a, 1, n - 1, n] for a, n in rows)],
        "named": [["Year", *(f"Age {a}" for a, _ in rows)], [2020, *counts]],
        "fish": [[age, "Length (cm)"], *([a, 10 * a] for a, n in rows for _ in range(n))],
        "weights": [
            [age, "Length (cm)", count],
            *([a, 10 * a + k, each] for a, n in rows for k, each in enumerate((1, n - 1))),
        ],
    }
    shape = data.draw(st.sampled_from(list(shapes)))
    for table in readings(text_file, [saved(shapes[shape], style, shape != "across")], style):
        if table.kind == "fish":
            ages = [row[table.columns.index("age")] for row in table.rows]
            assert np.bincount(np.array(ages, int))[1:].tolist() == counts
        else:
            assert age_counts(table).counts.tolist() == counts
