"""Whether records describe the same edition. `rules` decides, and `grouping` applies it."""
