"""`ftl plugins` and `ftl plugins new`."""

from typing import Annotated

import typer

from ftl_desktop.cli.console import say

plugins = typer.Typer()


@plugins.callback(invoke_without_command=True)
def list_plugins(context: typer.Context) -> None:
    """List the plugins: what each offers, or why it failed to load."""
    if context.invoked_subcommand:
        return
    from ftl_desktop.extensions.discovery import plugin_folder
    from ftl_desktop.extensions.manager import load_plugins

    loaded = load_plugins()
    for plugin in (loaded.built_in(), *loaded.found):
        say(f"{plugin.name} ({plugin.origin})", "bold")
        for line in plugin.describe():
            say(f"  {line}", "red" if plugin.failure else "")
        say()
    say(f"Your plugin folder: {plugin_folder()}")
    if not loaded.found:
        say("You have no plugins yet. To start one: ftl plugins new")


@plugins.command()
def new(name: Annotated[str, typer.Argument(help="What to call it.")] = "my rates") -> None:
    """Write a working rate model into your plugin folder."""
    from ftl_desktop.extensions.manager import load_plugins
    from ftl_desktop.extensions.starter import create_plugin

    path = create_plugin(name)
    say(f"Saved {path}")
    for plugin in load_plugins().found:
        for line in plugin.describe() if plugin.origin == str(path) else ():
            say(f"  {line}")
    say("It prices loads once Settings or --set give its price per km. Edit the file to suit you.")
