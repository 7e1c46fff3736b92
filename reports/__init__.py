"""Turning values into words, plots, tables and documents."""
