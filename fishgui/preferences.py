"""What the window remembers between starts."""

from pathlib import Path

from PySide6.QtCore import QSettings

from engine.locations import user_data

_MOST_RECENT = 8


def store() -> QSettings:
    return QSettings(str(user_data() / "preferences.ini"), QSettings.Format.IniFormat)


def recent_files() -> list[Path]:
    names = store().value("recent", [])
    # Qt gives back a list of one as a plain string.
    return [Path(str(name)) for name in (names if isinstance(names, list) else [names]) if name]


def remember_file(path: Path) -> None:
    others = [each for each in recent_files() if each != path.resolve()]
    store().setValue("recent", [str(each) for each in [path.resolve(), *others][:_MOST_RECENT]])
