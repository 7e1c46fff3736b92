"""How worn a bearing is against its limits. `condition.condition_of` gives the result."""
