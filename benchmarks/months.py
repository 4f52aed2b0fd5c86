"""Times `ftl solve` on synthetic months as a whole command, result workbook included, and audits each plan.

python benchmarks/months.py KIT [CASE ...] [--seed N] [--time-limit SECONDS] [--set "Setting=value"]
"""

import json
import random
import tempfile
from datetime import timedelta
from pathlib import Path
from typing import Any

from kit import Kit, parser, run_command

# Each case: its tender, and the arguments of the command.
CASES = {
    "small": ("c1_2_1", ""),
    "shuttle": ("shuttle", "--strategy mixed --time-limit 30"),
    "shuttle-fleet": ("shuttle", "--strategy all_fleet --time-limit 30"),
    "network": ("network", "--strategy mixed --time-limit 60"),
    "network-fleet": ("network", "--strategy all_fleet --time-limit 60"),
    "network-paper": ("network", "--strategy all_fleet --method paper --iterations 25000"),
    "scattered": ("scattered", "--strategy mixed --time-limit 120"),
    "large": ("large", "--strategy mixed --time-limit 240"),
}


def scattered(kit: Kit, seed: int) -> Any:
    """5,000 loads between 2,000 places on a plane, each on its own lane and at its own price."""
    rng, hours = random.Random(seed), kit.files.hours(6, 18, "Mon-Fri")
    names = [f"P{number}" for number in range(2000)]
    places = {
        n: {"Name": n, "X km": rng.uniform(0, 1500), "Y km": rng.uniform(0, 1200), **hours} for n in names
    }
    settings = kit.files.DEFAULTS | {"Minimum km per truck": 8000}
    tender = kit.files.Tender([], places, kit.maker.tiers(240), settings)
    days = [kit.maker.MONDAY + timedelta(days=day) for day in range(31) if day % 7 < 5]
    for number in range(5000):
        origin, destination = rng.sample(names, 2)
        load = {
            "ID": f"S{number}",
            "Origin": origin,
            "Destination": destination,
            "Pickup date": rng.choice(days),
        }
        tender.shipments.append(
            load | {"Spot price": round(tender.spot_price(load) * rng.lognormvariate(0, 0.15))}
        )
    return tender


def make(kit: Kit, name: str, seed: int) -> Any:
    if name == "scattered":
        return scattered(kit, seed)
    if name == "large":
        return kit.maker.synthetic("network", seed, 124_270, 400)
    return kit.maker.synthetic(name, seed) if name in kit.maker.PROFILES else kit.paper_instance(name)


def main() -> None:
    options = parser(__doc__)
    options.add_argument("cases", nargs="*", default=list(CASES), help=", ".join(CASES))
    options.add_argument("--seed", type=int, default=1, help="of the tender")
    options.add_argument("--time-limit", help="in place of the case's own")
    options.add_argument("--set", action="append", default=[], metavar="SETTING=VALUE")
    arguments = options.parse_intermixed_args()
    kit = Kit(arguments.kit)
    for case in arguments.cases:
        name, flags = CASES[case]
        source, flags = make(kit, name, arguments.seed), flags.split()
        for setting, value in (each.split("=") for each in arguments.set):
            source.settings[setting] = float(value) if value[0].isdigit() else value
        flags += ["--time-limit", arguments.time_limit] if arguments.time_limit else []
        with tempfile.TemporaryDirectory() as folder:
            tender, result, text = (
                Path(folder, file) for file in ("tender.xlsx", "result.xlsx", "result.json")
            )
            kit.files.write(source, tender)
            seconds, peak = run_command("solve", tender, "-o", result, "--json", text, *flags)
            document = json.loads(text.read_bytes())
        spot = sum(map(source.spot_price, source.shipments))
        print(f"{case}: search {document['seconds']:.1f} s, command {seconds:.1f} s, {peak:.2f} GB")
        for strategy, plan in kit.audit(source, document).items():
            cost, bound = plan["cost"], plan["lower_bound"]
            gap = "no bound" if bound is None else f"gap {1 - bound / cost:.3%}"
            figures = f"cost {cost:,.0f}, saving {round(spot - cost):,}, {gap}, {len(plan['trucks'])} trucks"
            print(f"  {strategy}: {figures}", flush=True)


if __name__ == "__main__":
    main()
