"""Discovers a catalogue's protocol and settings by searching it, for `tarjoman probe`."""
