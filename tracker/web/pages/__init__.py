"""A blueprint for each area."""
