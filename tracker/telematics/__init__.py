"""Hour meters from ISO 15143-3 feeds: fetching them, matching their machines, storing readings."""
