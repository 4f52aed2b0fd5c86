"""Times a whole bid and shows how steady it is: python benchmarks/bid.py TENDER [--seeds N] [--time-limit S]

Each run is the command `ftl bid`, with reading and writing. The dent is the furthest that the curve's saving
falls under the line between its neighbours, and the allowance is what the short searches for other demand
lose. Both are shares of the best saving, and show the noise of the search.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np


def run(tender: Path, arguments: list[str]) -> tuple[float, dict[str, Any]]:
    with tempfile.TemporaryDirectory() as folder:
        workbook, document = Path(folder, "bid.xlsx"), Path(folder, "bid.json")
        command = [sys.executable, "-m", "ftl_desktop", "bid", str(tender), *arguments]
        started = time.perf_counter()
        subprocess.run([*command, "-o", workbook, "--json", document], check=True, stdout=subprocess.DEVNULL)
        return time.perf_counter() - started, json.loads(document.read_text())["bid"]


def summary(bid: dict[str, Any]) -> str:
    sizes, costs = (np.array([point[key] for point in bid["fleet_curve"]]) for key in ("trucks", "cost"))
    saving = costs[0] - costs.min()
    text = f"{bid['trucks']} trucks, lean {bid['lean_trucks']}, saving {saving:,.0f}, {len(sizes)} points"
    if not bid["trucks"]:
        return text
    lines = [np.interp(sizes[i], np.delete(sizes, i), np.delete(costs, i)) for i in range(1, len(sizes) - 1)]
    dent = (costs[1:-1] - lines).max(initial=0)
    return f"{text}, dent {dent / saving:.1%}, allowance {bid['risk']['allowance'] / saving:.1%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tender", type=Path)
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--time-limit")
    arguments = parser.parse_args()
    limit = ["--time-limit", arguments.time_limit] if arguments.time_limit else []
    for seed in range(arguments.seeds):
        seconds, bid = run(arguments.tender, [*limit, "--seed", str(seed)])
        print(f"seed {seed}: {seconds:.1f} s ({bid['seconds']:.1f} s searching), {summary(bid)}")


if __name__ == "__main__":
    main()
