"""The record schemas other than MARC, each written once, from MARC 21."""
