"""The pages for accounts, settings, imports, mail and other systems."""
