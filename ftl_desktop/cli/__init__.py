"""The `ftl` command. Each command imports what it needs when it runs, so that `ftl --help` is instant."""

from ftl_desktop.cli.app import main

__all__ = ["main"]
