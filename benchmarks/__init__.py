"""Scripts that measure the product. They are not installed."""
