"""Documents as PDF. `blocks` says what is in one, and `document.typ` how that looks."""
