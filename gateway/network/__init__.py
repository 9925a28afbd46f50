"""From a listening socket to the server of the protocol that a client speaks."""
