"""MARCXML and MarcXchange."""
