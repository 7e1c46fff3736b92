"""ISO 15143-3 fleet snapshots: fetching them, and reading them."""
