"""The work of `tarjoman convert`."""
