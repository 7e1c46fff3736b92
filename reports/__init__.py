"""Values in, documents out: words, plots and tables."""
