"""The menu bar and the toolbar."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMessageBox

from engine import __version__
from engine.files.examples import EXAMPLE_PREFIX, EXAMPLES
from fishgui import preferences, stock_actions
from fishgui.appearance import APPEARANCES, choose_appearance, chosen_appearance
from fishgui.widgets import accepted, literal, message_box

if TYPE_CHECKING:
    from fishgui.window import MainWindow

_Key = QKeySequence.StandardKey


class Menus:
    def __init__(self, window: "MainWindow") -> None:
        self._window = window
        self._needing_a_stock: list[QAction] = []
        self.actions: dict[str, QAction] = {}
        for title, fill in (
            ("&File", self._file),
            ("&Edit", self._edit),
            ("&Stock", self._stock),
            ("&View", self._view),
            ("&Help", self._help),
        ):
            fill(window.menuBar().addMenu(title))
        bar = window.addToolBar("Toolbar")
        bar.setObjectName("toolbar")
        bar.setMovable(False)
        bar.toggleViewAction().setVisible(False)
        for names in (
            ("New stock", "Open", "Save"),
            ("Undo", "Redo"),
            ("Add a scenario",),
            ("Export to Excel",),
        ):
            bar.addActions([self.actions[name] for name in names])
            bar.addSeparator()
        self.toolbar = bar

    def allow_stock_actions(self, allowed: bool) -> None:
        for action in self._needing_a_stock:
            action.setEnabled(allowed)

    def _add(
        self,
        menu: QMenu,
        text: str,
        run: Callable[[], object],
        key: _Key | str = "",
        needs_stock: bool = False,
    ) -> None:
        action = menu.addAction(text)
        action.setShortcut(QKeySequence(key))
        action.triggered.connect(lambda: run())
        self.actions[text.replace("&", "").rstrip("…")] = action
        self._needing_a_stock += [action] * needs_stock

    def _file(self, menu: QMenu) -> None:
        files, exchange = self._window.files, self._window.exchange
        self._add(menu, "&New project", files.new, _Key.New)
        self._add(menu, "&Open…", files.open, _Key.Open)
        recent = menu.addMenu("Open &recent")
        recent.aboutToShow.connect(lambda: self._fill_recent(recent))
        examples = menu.addMenu("Open an exa&mple")
        for name, (title, _) in EXAMPLES.items():
            self._add(examples, title, partial(files.open_source, EXAMPLE_PREFIX + name))
        menu.addSeparator()
        self._add(menu, "&Save", files.save, _Key.Save, True)
        self._add(menu, "Save &as…", files.save_as, "Ctrl+Shift+S", True)
        menu.addSeparator()
        self._add(menu, "&Import a matrix or table…", exchange.choose_and_import, "Ctrl+I")
        self._add(menu, "Import edi&ted parameters…", exchange.choose_parameters, "", True)
        self._add(
            menu, "&Export to Excel…", partial(exchange.choose_export, ".xlsx"), "Ctrl+E", True
        )
        self._add(menu, "Export to &PDF…", partial(exchange.choose_export, ".pdf"), "", True)
        menu.addSeparator()
        self._add(menu, "&Quit", self._window.close, "Ctrl+Q")

    def _fill_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in preferences.recent_files():
            menu.addAction(literal(str(path)), partial(self._window.files.open_source, str(path)))
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    def _edit(self, menu: QMenu) -> None:
        history = self._window.document.history
        undo, redo = (
            history.createUndoAction(menu, "&Undo"),
            history.createRedoAction(menu, "&Redo"),
        )
        undo.triggered.disconnect()
        undo.triggered.connect(self._window.undo)
        undo.setShortcut(_Key.Undo)
        redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        for name, action in (("Undo", undo), ("Redo", redo)):
            action.setIconText(name)
            menu.addAction(action)
            self.actions[name] = action
        menu.addSeparator()
        self._add(menu, "&Paste a matrix or table…", self._window.exchange.import_clipboard)

    def _stock(self, menu: QMenu) -> None:
        window = self._window
        self._add(menu, "&New stock…", window.new_stock, "Ctrl+Shift+N")
        self._add(menu, "&Add a scenario", window.new_scenario, "Ctrl+T", True)
        menu.addSeparator()
        self._add(
            menu, "D&uplicate", partial(stock_actions.duplicate, window.document), "Ctrl+D", True
        )
        self._add(menu, "&Rename", lambda: window.workspace.stocks.rename(), "", True)
        self._add(menu, "&Delete", partial(stock_actions.delete, window.document), "", True)
        menu.addSeparator()
        self._add(menu, "&Compare species…", self._compare_species)

    def _compare_species(self) -> None:
        from fishgui.dialogs.species_compare import CompareDialog

        accepted(CompareDialog(self._window))

    def _view(self, menu: QMenu) -> None:
        self._add(
            menu, "&Next tab", lambda: self._window.workspace.step_tab(1), "Ctrl+PgDown", True
        )
        self._add(
            menu, "&Previous tab", lambda: self._window.workspace.step_tab(-1), "Ctrl+PgUp", True
        )
        menu.addSeparator()
        for name, key in (("Next tab", "Ctrl+Tab"), ("Previous tab", "Ctrl+Shift+Tab")):
            self.actions[name].setShortcuts([self.actions[name].shortcut(), QKeySequence(key)])
        group = QActionGroup(menu)
        for name, text in APPEARANCES.items():
            action = group.addAction(menu.addAction(text, partial(choose_appearance, name)))
            action.setCheckable(True)
            action.setChecked(name == chosen_appearance())

    def _help(self, menu: QMenu) -> None:
        window = self._window
        self._add(menu, "Help on &this tab", window.help_on_tab, "F1")
        for text, page in (
            ("T&utorial", "tutorial.md"),
            ("&Glossary", "glossary.md"),
            ("&Manual", "index.md"),
        ):
            self._add(menu, text, partial(window.show_help, page))
        about = (
            f"FishGUI {__version__}\n\nFish population models and fishing advice. Built with Qt "
            "(LGPL), numpy and scipy."
        )
        self._add(
            menu,
            "&About FishGUI",
            lambda: accepted(message_box(window, "About FishGUI", about, QMessageBox.Icon.NoIcon)),
        )
