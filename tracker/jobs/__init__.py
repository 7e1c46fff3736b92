"""Work that runs by itself, in the background."""
