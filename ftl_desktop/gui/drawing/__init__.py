"""Charts and maps on any QPainter: the screen and the PDF share them."""
