"""Logins, allow-lists and rates."""
