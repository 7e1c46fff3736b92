"""Changing accounts, logins, password links and API tokens."""
