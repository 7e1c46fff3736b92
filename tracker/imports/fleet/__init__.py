"""What a row of a fleet sheet says of its machine, of its ring, and of the work last done."""
