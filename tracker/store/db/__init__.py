"""Connecting to SQLite or PostgreSQL, and taking the write lock."""
