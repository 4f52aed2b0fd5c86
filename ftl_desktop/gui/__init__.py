"""The desktop app. Importing this package loads no Qt, since the background processes import it too."""
