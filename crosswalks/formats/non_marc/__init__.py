"""MODS and Dublin Core, read as MARC 21 by the Library of Congress's mappings."""
