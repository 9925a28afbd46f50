"""What the protocol servers see: each database's stack of catalogues, and the gateway itself."""
