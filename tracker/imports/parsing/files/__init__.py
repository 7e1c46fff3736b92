"""Turning a file's bytes into tables of text, whatever its format and encoding."""
