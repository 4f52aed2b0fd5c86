"""What the pages show, in compact forms that a background process prepares. No Qt here."""
