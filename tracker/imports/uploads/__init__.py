"""An import on the web: upload, check, answer questions, confirm."""
