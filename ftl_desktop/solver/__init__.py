"""Arrays in, tours out. The only package that uses numba."""
