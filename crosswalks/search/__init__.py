"""Comparing queries with records, and records with each other."""
