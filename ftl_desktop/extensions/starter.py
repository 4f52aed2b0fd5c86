"""Writes a working rate model into the user's plugin folder, for an analyst to change."""

import re
from pathlib import Path
from string import Template

from ftl_desktop.extensions.discovery import plugin_folder
from ftl_desktop.model import InputError, Problem

_SOURCE = Template('''\
"""A rate model for FTL Desktop. Changes count from the next Check or Solve."""

from ftl_desktop.extensions import Parameter, RateModel, hookimpl

# Each parameter is a row that a tender can have in its Settings sheet.
PER_KM = "$title price per km"
BASE = "$title base price"


def price(load, inputs):
    """Return the price of a load, or None to leave it to the Spot rates.

    A load has: id, origin, destination, pickup_date, km.
    A place has: name, country, postcode, city, latitude, longitude. All but the name may be None.
    Loads with a price of their own or a lane rate do not come here.
    """
    per_km = inputs.settings[PER_KM]
    if per_km is None:  # tenders without this setting stay as they are
        return None
    return inputs.settings[BASE] + per_km * load.km


@hookimpl
def ftl_rate_models():
    parameters = [
        Parameter(PER_KM, None, "Leave blank to turn this rate model off.", minimum=0),
        Parameter(BASE, 100, "Charged once for each load.", minimum=0),
    ]
    return [RateModel("$title", price=price, parameters=parameters)]
''')


def create_plugin(name: str) -> Path:
    """Raises InputError for a name that cannot be used, or is taken."""
    words = re.split(r"[\s_-]+", name.strip().removesuffix(".py").lower())
    stem = "_".join(words)
    if not (re.fullmatch(r"[^\W\d_]\w{0,49}", stem) and words[-1]) or re.fullmatch(
        r"con|prn|aux|nul|(com|lpt)\d",
        stem,  # Windows keeps these for devices
    ):
        remedy = "Use up to 50 letters, digits and spaces, starting with a letter: my rates."
        raise InputError([Problem(f'"{name}" cannot be the name of a plugin.', remedy)])
    path = plugin_folder() / f"{stem}.py"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists():
            raise InputError([Problem(f"{path} exists, and may hold your work.", "Choose another name.")])
        with path.open("x", encoding="utf-8") as file:
            file.write(_SOURCE.substitute(title=" ".join(words).capitalize()))
    except OSError as error:
        raise InputError([Problem(f"{path} cannot be written: {error.strerror}.")]) from error
    return path
