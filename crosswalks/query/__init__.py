"""The query tree, and its translations to and from CQL and RPN."""
