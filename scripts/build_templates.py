"""Writes the blank template and the synthetic example to templates/. Run it after changing either."""

from functools import partial
from pathlib import Path

from ftl_desktop.workbook.example import example_contents
from ftl_desktop.workbook.saving import write_atomically
from ftl_desktop.workbook.template import blank_contents, write_tender_workbook

FOLDER = Path(__file__).resolve().parent.parent / "templates"


def main() -> None:
    for name, contents in {"tender.xlsx": blank_contents(), "example.xlsx": example_contents()}.items():
        write_atomically(FOLDER / name, partial(write_tender_workbook, contents))
        print(f"Saved {FOLDER / name}")


if __name__ == "__main__":
    main()
