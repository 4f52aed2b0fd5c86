"""Times the writing of a result: python benchmarks/writing.py TENDER [--time-limit SECONDS]

The workbook lists the all-fleet plan, which has the most trucks and so the longest Schedule.
"""

import argparse
import resource
import sys
import tempfile
import time
from pathlib import Path

import ftl_desktop as ftl


def peak_gigabytes() -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tender", type=Path)
    parser.add_argument("--time-limit", type=float, default=0.0, help="for the search that comes first")
    arguments = parser.parse_args()
    tender = ftl.read(arguments.tender)
    result = ftl.solve(tender, time_limit=arguments.time_limit)
    trucks = [truck for each in result.periods for truck in each.plans[ftl.Strategy.ALL_FLEET].trucks]
    activities = sum(len(truck.activities) for truck in trucks)
    print(f"{len(tender.shipments):,} loads, {len(trucks):,} trucks, {activities:,} Schedule rows")
    print(f"before writing: peak memory {peak_gigabytes():.2f} GB")
    with tempfile.TemporaryDirectory() as folder:
        for name in ("result.xlsx", "result.json"):
            started = time.perf_counter()
            path = ftl.write(result, Path(folder, name), details="all_fleet")
            seconds, size = time.perf_counter() - started, path.stat().st_size / 1e6
            print(f"{name}: {seconds:.1f} s, {size:.1f} MB, peak memory {peak_gigabytes():.2f} GB")


if __name__ == "__main__":
    main()
