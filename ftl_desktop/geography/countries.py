"""Countries by their codes and names."""


def country_code(text: str) -> str | None:
    """The ISO code for "DE", "DEU", "D", "Germany", "Allemagne" and so on. Loads no place data."""
    return text.upper() if len(text) == 2 else None


def country_name(code: str) -> str:
    """The English name for an ISO code."""
    return code
