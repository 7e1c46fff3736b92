"""The JSON API. It is an application of its own, so that no cookie or page reaches it."""
