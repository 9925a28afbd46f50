"""OPAC records: a bibliographic record with a library's copies, and whether each is on the shelf.

Z39.50 defines them (RecordSyntax-opac), and YAZ gave them an XML form that SRU servers use too.
`holdings` is the data, `fields` ties it to MARC's fields, `opac_xml` reads and writes the XML,
and `publishing` gathers what a client may see of a hit.
"""
