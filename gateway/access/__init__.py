"""Access control: logins, allow-lists and rate limits for clients."""
