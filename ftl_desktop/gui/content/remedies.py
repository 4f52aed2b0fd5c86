"""The reader's remedies speak of command-line options. In the app, they name its pages instead."""

from ftl_desktop.report.remedies import reworded

_REWORDED = (
    (r", in a Settings sheet or with --set .*", " on the Settings page."),
    (r"To mend all its rows: --place .*", "The Places tab mends all its rows at once."),
    (r" or give --month", " on the Settings page"),
    (r"(To choose, give|Give|Head the right one .*) --column .*", "Choose on the Columns tab."),
    (r"or give --column .*", "or choose on the Columns tab."),
    (r"(Say which to read, as in|To read it, give) --sheet .*", "Choose the sheet on the Columns tab."),
    (r"give (--sheet or )?--header-row", "say where it is on the Columns tab"),
    (r"name its encoding with --encoding", "choose File, Text encoding"),
    (r"`ftl check` lists", "The Review page lists"),
)


def for_the_app(text: str) -> str:
    return reworded(text, _REWORDED)
