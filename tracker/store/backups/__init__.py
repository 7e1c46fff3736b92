"""Backups: the file, making one, and putting one back."""
