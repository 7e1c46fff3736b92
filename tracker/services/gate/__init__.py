"""What every change to the records and the register passes through."""
