"""Changing sites, machines, models, bearings, installations, intervals and limits."""
