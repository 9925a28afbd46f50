"""Three small catalogues and a gateway in front of them, all on loopback."""
