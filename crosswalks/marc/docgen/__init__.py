"""Writes the manual's mapping pages from the rules."""
