"""Code lists, and their equivalents in the other format."""
