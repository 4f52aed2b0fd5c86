"""Turns grids of cells into a tender, with each problem tied to its cell."""
