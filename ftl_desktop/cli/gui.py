"""`ftl gui`."""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from ftl_desktop.cli.console import warn

_SCREEN_VARIABLES = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")


def gui(
    tender: Annotated[Path | None, typer.Argument(readable=False, help="A tender to open at once.")] = None,
) -> None:
    """Open the desktop app."""
    # Without a screen, Qt would abort the process.
    if sys.platform == "linux" and not any(map(os.environ.get, _SCREEN_VARIABLES)):
        warn("The desktop app needs a screen, and none is set. Without one, use: ftl solve TENDER")
        raise typer.Exit(1)
    from ftl_desktop.gui.content.source import File
    from ftl_desktop.gui.launch import run

    raise typer.Exit(run(File(tender.absolute()) if tender else None))
