"""Many catalogues as one: guarding each target, fanning out, merging and sorting."""
