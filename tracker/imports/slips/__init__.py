"""Slips in rows that show only against what is already known of their machine or ring."""
