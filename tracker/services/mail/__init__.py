"""Reminders, and the outbox that they go through."""
