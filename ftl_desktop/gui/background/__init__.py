"""Everything slow runs in other processes, so that the window never waits for the interpreter lock."""
