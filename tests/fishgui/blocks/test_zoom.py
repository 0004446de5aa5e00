from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine.core.results import PALETTE, Axis, Mark
from fishgui.blocks.scale import AxisScale
from tests import sample_results as samples
from tests.fishgui.blocks.test_pictures import assert_legible, choose, colour_at, words
from tests.user import CONTROL, LEFT, Key, click

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
SHIFT, NO_KEY = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.NoModifier


def ends(scale):
    return scale.low * scale.unit, scale.high * scale.unit


def pixel(plot, x, y):
    return QPoint(round(plot.across.pixel(x)), round(plot.up.pixel(y)))


def drag(plot, first, last, modifier=NO_KEY):
    first, last = pixel(plot, *first), pixel(plot, *last)
    QTest.mousePress(plot.viewport(), LEFT, modifier, first)
    for at in ((first + last) / 2, last):
        QTest.mouseMove(plot.viewport(), at)
    QTest.mouseRelease(plot.viewport(), LEFT, modifier, last)


def diagonal(top=100):
    return samples.lines(np.linspace(0, top, 101))


def test_a_box_zooms_a_drag_pans_and_the_button_resets(shown):
    view = shown(diagonal())
    plot, before = view.body, words(view)
    drag(plot, (20, 20), (40, 60))
    assert [*ends(plot.across), *ends(plot.up)] == pytest.approx([20, 40, 20, 60], abs=0.5)
    drag(plot, (35, 30), (25, 40))
    assert [*ends(plot.across), *ends(plot.up)] == pytest.approx([30, 50, 10, 50], abs=0.5)
    assert_legible(view)
    click(view, "Reset zoom")
    assert words(view) == before and not plot.reset_button.isVisible()


def test_a_flat_box_zooms_one_way_and_a_double_click_resets(shown):
    plot = shown(diagonal()).body
    height = ends(plot.up)
    drag(plot, (20, 50), (40, 51))
    assert ends(plot.across) == pytest.approx((20, 40), abs=0.5) and ends(plot.up) == height
    QTest.mouseDClick(plot.viewport(), LEFT, pos=pixel(plot, 30, 50))
    assert ends(plot.across) == (0, 100)


def test_the_wheel_with_ctrl_zooms_about_the_pointer(shown):
    view = shown(diagonal())
    plot = view.body
    at = plot.mapTo(view, pixel(plot, 80, 50))
    QTest.wheelEvent(view.windowHandle(), at, QPoint(0, 120), QPoint(), CONTROL)
    assert ends(plot.across) == pytest.approx((80 - 80 / 1.25, 80 + 20 / 1.25), abs=0.1)
    QTest.wheelEvent(view.windowHandle(), at, QPoint(0, -240), QPoint(), CONTROL)
    assert not plot.zoomed


def test_keys_zoom_pan_to_the_edge_and_reset(shown):
    view = shown(diagonal())
    plot = view.body
    for _ in range(2):
        QTest.keyClick(plot, Key.Key_Plus)
    assert ends(plot.across) == pytest.approx((50 - 50 / 2.25, 50 + 50 / 2.25))
    for _ in range(9):
        QTest.keyClick(plot, Key.Key_Right, SHIFT)
    assert ends(plot.across) == pytest.approx((100 - 100 / 2.25, 100))
    click(view, "Zoom out")
    assert ends(plot.across) == pytest.approx((100 - 100 / 1.5, 100))
    QTest.keyClick(plot, Key.Key_Escape)
    assert ends(plot.across) == (0, 100)


def test_a_zoom_keeps_its_values_until_the_axes_mean_something_else(shown):
    view = shown(diagonal())
    plot = view.body
    drag(plot, (20, 20), (40, 60))
    chosen = [*ends(plot.across), *ends(plot.up)]
    for top in (1, 5000):  # As on the way to a typed number.
        view.show_block(diagonal(top))
        view.grab()
    assert [*ends(plot.across), *ends(plot.up)] == pytest.approx(chosen)
    view.show_block(replace(diagonal(), x=Axis("Age")))
    view.grab()
    assert not plot.zoomed and not plot.reset_button.isVisible()


def test_nothing_is_drawn_or_read_outside_the_zoom(shown):
    view = shown(samples.lines(np.full(101, 50), np.full(101, 90), marks=(Mark("Far", 90),)))
    plot = view.body
    drag(plot, (20, 48), (40, 60))
    assert colour_at(plot, 30, 50) != colour_at(plot, 19.9, 50) == plot.theme.paper
    assert "Far" not in words(view)
    assert plot.read(plot.area.topRight())[1].startswith("Scenario 1")
    choose(view, "Copy the picture")
    image = QApplication.clipboard().image()
    colours = {image.pixel(image.width() // 2, y) for y in range(150, image.height())}
    assert QColor(PALETTE[0]).rgb() in colours and QColor(PALETTE[1]).rgb() not in colours


def test_a_zoomed_map_is_picked_by_a_click_and_not_by_a_drag(shown):
    plot, picks = shown(samples.surface()).body, []
    plot.picked.connect(lambda _x, x, _y, y: picks.append((x, y)))
    colour = colour_at(plot, 0.4, 52)
    drag(plot, (0.1, 40), (0.9, 56))
    drag(plot, (0.5, 48), (0.4, 48))
    assert ends(plot.across) == pytest.approx((0.2, 1.0), abs=0.01)
    assert colour_at(plot, 0.4, 52) == colour
    QTest.mouseClick(plot.viewport(), LEFT, pos=pixel(plot, 0.3, 50))
    assert picks == [(0.3, 50)]


def test_rows_of_boxes_keep_their_names_and_thinned_names_come_back(shown):
    view = shown(samples.box_plot())
    click(view, "Zoom in")
    assert view.body.zoomed and set(view.block.names) <= set(words(view))
    view = shown(samples.bars([f"Class {i}" for i in range(300)], np.ones(300)))
    drag(view.body, (99.5, 0.5), (107.5, 0.5))
    assert {f"Class {i}" for i in range(101, 107)} <= set(words(view))
    assert_legible(view)


def test_bars_keep_their_feet_in_view(shown):
    view = shown(samples.bars("ABC", [0.9, 0.1, 0.2]))
    top = ends(view.body.up)[1]
    click(view, "Zoom in")
    assert ends(view.body.up) == pytest.approx((0, top / 1.5))


def test_tab_marks_a_plot_and_reads_it(shown, qtbot):
    view = shown(diagonal())
    view.activateWindow()
    view.menu_button.setFocus()
    qtbot.waitUntil(view.menu_button.hasFocus)
    edge = QPoint(1, view.height() // 2)
    unmarked = view.grab().toImage().pixel(edge)
    QTest.keyClick(view.menu_button, Key.Key_Tab)
    assert view.body.hasFocus() and view.grab().toImage().pixel(edge) != unmarked
    assert view.body.readout.text() == "Year: 50\nFish: 50"


def test_the_complex_plane_stays_on_one_scale(shown):
    plot = shown(samples.lines([-2, 0.5, 3], square=True)).body
    drag(plot, (0, 0), (2, 1))
    across = plot.across.pixel(1) - plot.across.pixel(0)
    assert plot.zoomed and across == pytest.approx(plot.up.pixel(0) - plot.up.pixel(1))


def test_arrows_read_every_point_of_every_series_even_where_they_coincide(shown):
    plot, read = shown(samples.lines([1, 2, 3], [1, 2, 900])).body, []
    for key in (Key.Key_Left, Key.Key_Down, *[Key.Key_Right] * 3, Key.Key_Up):
        QTest.keyClick(plot, key)
        read.append(plot.readout.text())
    points = [(1, 0, 1), (2, 0, 1), (2, 1, 2), (2, 2, 900), (2, 2, 900), (1, 2, 3)]
    assert read == [f"Scenario {s}\nYear: {x}\nFish: {y}" for s, x, y in points]


@given(
    st.lists(st.floats(-1e300, 1e300), min_size=2, max_size=3),
    st.booleans(),
    st.lists(st.tuples(st.floats(0.1, 100), st.floats(0, 100), st.floats(-200, 200)), max_size=5),
)
def test_any_zoom_stays_on_its_scale_and_has_distinct_ticks(values, log, moves):
    scale = whole = AxisScale.fit(Axis("", log=log), np.array(values), 0.05).between(0, 100)
    for factor, about, shift in moves:
        scale = scale.magnified(factor, about).shifted(shift).within(whole)
    slack = 1e-5 * whole.span
    assert whole.low <= scale.low < scale.high <= whole.high + slack
    labels = [text for _, text in scale.ticks(6)]
    assert len(set(labels)) == len(labels)
