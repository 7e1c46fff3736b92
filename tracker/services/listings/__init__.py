"""Lists for scripts, as plain values, a stretch at a time."""
