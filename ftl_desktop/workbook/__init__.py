"""Where cells come from and go to."""
