"""Looking after the data: opening it, checking it, backing it up, and background work."""
