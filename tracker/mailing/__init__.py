"""Handing mail to an SMTP server."""
