"""How conversion rules are written and run."""
