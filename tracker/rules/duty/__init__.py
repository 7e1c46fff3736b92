"""Checking a duty against a rating, and telling which duty is in force."""
