"""Storing what the rules derive, and the lists' queries on it. All of it can be rebuilt."""
