"""Code lists, and how each is said in the other format."""
