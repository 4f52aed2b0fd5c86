"""Turns an unexpected exception into a plain message, and keeps its traceback in a log file."""

import traceback
from datetime import datetime
from pathlib import Path

import platformdirs

from ftl_desktop.version import __version__

MAX_LOG_BYTES = 1_000_000
COULD_NOT_FINISH = "FTL Desktop could not finish: "


def log_path() -> Path:
    return platformdirs.user_log_path("ftl-desktop", appauthor=False) / "ftl.log"


def explain_failure(error: BaseException) -> str:
    """Log the error, and return what to tell the user."""
    cause = "there is not enough memory" if isinstance(error, MemoryError) else str(error)
    message = f"{COULD_NOT_FINISH}{cause or type(error).__name__}"
    path = log_path()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > MAX_LOG_BYTES:
            path.replace(path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="backslashreplace") as log:
            log.write(f"\n{datetime.now():%Y-%m-%d %H:%M:%S} FTL Desktop {__version__}\n")
            traceback.print_exception(error, file=log)
    except OSError:
        return message
    return f"{message}\nThe details are in {path}"
