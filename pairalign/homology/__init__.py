"""Searching a database for the relatives of each query."""
