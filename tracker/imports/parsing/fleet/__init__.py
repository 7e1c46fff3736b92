"""The sheet with a row for each machine, and the machine's own columns in a list of bearings."""
