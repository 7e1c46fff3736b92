"""The Slewtrack application. Internal: scripts rely on its commands and routes, not its modules."""
