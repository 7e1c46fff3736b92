"""Every read that a page, the API or a command shows. Nothing here changes anything."""
