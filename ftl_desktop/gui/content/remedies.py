"""The reader's remedies speak of command-line options. In the app, they name its pages instead."""

import re

_REWORDED = (
    (r", in a Settings sheet or with --set .*", " on the Settings page."),
    (r"To mend all its rows: --place .*", "The Places tab mends all its rows at once."),
    (r" or give --month", " on the Settings page"),
    (r"(To choose, give|Give|Head the right one .*) --column .*", "Choose on the Columns tab."),
    (r"(Say which to read, as in|To read it, give) --sheet .*", "Choose the sheet on the Columns tab."),
    (r"give (--sheet or )?--header-row", "say where it is on the Columns tab"),
    (r"name its encoding with --encoding", "choose File, Text encoding"),
    (r"`ftl plugins` shows", "the Plugins page shows"),
    (r"an OSRM server \(see `ftl osrm --help`\)", "an OSRM server of your own"),
    (r"`ftl check` lists", "The Review page lists"),
    (r"with --save-options, or from the app", "with File, Save import choices"),
)


def for_the_app(text: str) -> str:
    for pattern, words in _REWORDED:
        text = re.sub(pattern, words, text)
    return text
