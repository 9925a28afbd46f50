"""The containers of a MARC record: ISO 2709, MARCXML, MarcXchange and MARC-in-JSON."""
