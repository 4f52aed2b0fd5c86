"""The default method: column generation on a graph of driver states. See docs/solver.md."""
