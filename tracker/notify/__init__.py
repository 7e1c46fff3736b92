"""Composing and sending what people are told: digests, alerts and calendars."""
