"""Many clients page through failing and overloaded targets, and every answer is checked."""
