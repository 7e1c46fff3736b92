"""Reading the dates, numbers, choices and positions in a table's cells."""
