"""The reader's remedies speak of commands and their options, which are of no use in Excel or in the app."""

import re
from collections.abc import Sequence

_IN_BOTH = (
    (r"`ftl plugins` shows", "the app's Plugins page shows"),
    (r"an OSRM server \(see `ftl osrm --help`\)", "an OSRM server of your own"),
    (r"with --save-options, or from the app", "with the app's File, Save import choices"),
)


def reworded(text: str, own: Sequence[tuple[str, str]]) -> str:
    """`own` has the patterns and replacements that suit only Excel, or only the app."""
    for pattern, words in (*_IN_BOTH, *own):
        text = re.sub(pattern, words, text)
    return text
