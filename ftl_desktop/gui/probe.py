"""Whether the app could start, for `ftl doctor`. Qt ends the process if it cannot."""

from importlib import import_module

from PySide6.QtCore import qVersion
from PySide6.QtWidgets import QApplication

from ftl_desktop.gui import theme


def start_qt(*, on_screen: bool) -> str:
    """Opens no window. Returns what was found."""
    import_module("ftl_desktop.gui.window")
    app = QApplication(["ftl-desktop", *([] if on_screen else ["-platform", "offscreen"])])
    theme.apply(app)
    return f"Qt {qVersion()} starts ({app.platformName()})."
