"""The server's side of working with no signal: kept pages, the outbox and held entries."""
