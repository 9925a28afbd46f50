"""The web page at `/`, rendered on the server."""
