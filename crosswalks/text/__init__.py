"""Text helpers that every folder uses: folding, punctuation, non-filing words, Hijri dates."""
