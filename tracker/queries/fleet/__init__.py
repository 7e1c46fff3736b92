"""What is shown of many bearings at once. It is read from the summaries."""
