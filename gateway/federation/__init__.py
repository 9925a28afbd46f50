"""Many targets as one: fan-out, merging, sorting and partial results."""
