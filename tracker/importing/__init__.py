"""Users' files to `schemas.rows` values. Nothing here knows the database."""
