"""Reading forms into `schemas` values. `form.Form` serves every page."""
