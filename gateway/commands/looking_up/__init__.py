"""The work of `tarjoman lookup`."""
