"""Pure rules: records in, deadlines and wear out. No database, no Flask, no clock."""
