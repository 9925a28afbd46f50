"""Type-1 (RPN) queries with Bib-1 attributes, to and from the query tree."""
