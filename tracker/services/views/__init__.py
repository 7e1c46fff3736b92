"""What the pages and commands show. Nothing here changes anything."""
