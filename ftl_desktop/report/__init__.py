"""Results as figures, and as one description of sheets that files, live Excel and the app all show."""
