"""The API's lists and items, as plain values."""
