"""MARC-in-JSON."""
