"""Putting an import right: files that were edited since, and taking back the register that one made."""
