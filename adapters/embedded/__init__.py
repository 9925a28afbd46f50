"""The embedded catalogue: a MARC file, indexed in SQLite."""
