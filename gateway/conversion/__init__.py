"""Converting whole files, for `tarjoman convert`."""
