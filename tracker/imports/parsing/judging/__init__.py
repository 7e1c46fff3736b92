"""What a table's columns mean, judged from all their cells, and what to ask where that is in doubt."""
