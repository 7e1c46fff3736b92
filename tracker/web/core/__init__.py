"""What every page relies on: access, errors, assets, headers and the template environment."""
