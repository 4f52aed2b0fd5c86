"""Times the first run, which compiles, and how soon Stop is honoured: python benchmarks/start_up.py TENDER"""

import os
import sys
import tempfile
import threading
import time
from pathlib import Path

from kit import run_command

import ftl_desktop
from ftl_desktop.model import Progress


def first_run() -> None:
    example = Path(__file__).parents[1] / "templates" / "example.xlsx"
    with tempfile.TemporaryDirectory() as folder:
        os.environ["NUMBA_CACHE_DIR"] = folder
        for run in ("first", "second"):
            seconds, _ = run_command(
                "solve", example, "--time-limit", 0, "--json", Path(folder, f"{run}.json")
            )
            print(f"{run} run, without any search: {seconds:.1f} s")
        del os.environ["NUMBA_CACHE_DIR"]


def stop_after(tender: ftl_desktop.Tender, seconds: float) -> None:
    stop, ended = threading.Event(), []

    def watch(progress: Progress) -> None:
        if progress.stage == "verifying":
            ended.append(time.monotonic())

    asked = time.monotonic() + seconds
    threading.Timer(seconds, stop.set).start()
    ftl_desktop.solve(tender, on_progress=watch, stop=stop)
    searching, whole = ended[0] - asked, time.monotonic() - asked
    print(f"stop after {seconds} s: search over in {searching:.2f} s, result in {whole:.2f} s")


if __name__ == "__main__":
    first_run()
    tender = ftl_desktop.read(sys.argv[1])
    ftl_desktop.solve(tender, time_limit=0)
    for moment in (1, 5, 15):
        stop_after(tender, moment)
