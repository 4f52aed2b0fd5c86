"""What the app remembers from one start to the next."""

from pathlib import Path
from typing import cast, get_args

import platformdirs
from PySide6.QtCore import QByteArray, QSettings

from ftl_desktop.gui.theme import Appearance

FORMAT = 1
MOST_RECENT = 8
DEFAULT_SECONDS = 60


class Preferences:
    """A value that is missing or damaged reads as its default."""

    def __init__(self, path: Path | None = None) -> None:
        path = path or platformdirs.user_config_path("ftl-desktop", appauthor=False, roaming=True) / "app.ini"
        self._store = QSettings(str(path), QSettings.Format.IniFormat)

    def _set(self, key: str, value: object) -> None:
        self._store.setValue("format", FORMAT)
        self._store.setValue(key, value)

    @property
    def recent(self) -> list[Path]:
        stored = self._store.value("recent") or []
        return [Path(str(each)) for each in (stored if isinstance(stored, list) else [stored])]

    def remember(self, path: Path) -> None:
        paths = dict.fromkeys([path, *self.recent])
        self._set("recent", [str(each) for each in paths][:MOST_RECENT])

    def forget_recent(self) -> None:
        self._store.remove("recent")

    @property
    def appearance(self) -> Appearance:
        stored = self._store.value("appearance")
        return cast(Appearance, stored) if stored in get_args(Appearance) else "system"

    @appearance.setter
    def appearance(self, value: Appearance) -> None:
        self._set("appearance", value)

    @property
    def seconds(self) -> int:
        """The time limit of a solve."""
        stored = str(self._store.value("seconds"))
        return int(stored) if stored.isdecimal() and 0 < int(stored) < 10**6 else DEFAULT_SECONDS

    @seconds.setter
    def seconds(self, value: int) -> None:
        self._set("seconds", value)

    @property
    def geometry(self) -> QByteArray:
        stored = self._store.value("geometry")
        return stored if isinstance(stored, QByteArray) else QByteArray()

    @geometry.setter
    def geometry(self, value: QByteArray) -> None:
        self._set("geometry", value)
        self._store.sync()
