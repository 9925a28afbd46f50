"""UNIMARC and MARC 21, each turned into the other. Start at `convert`."""
