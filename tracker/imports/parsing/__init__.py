"""Turning users' files into `schemas.rows` values. Nothing here knows the database."""
