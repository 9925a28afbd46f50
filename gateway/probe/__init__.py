"""Finding out by trial what a catalogue speaks, for `tarjoman probe`."""
