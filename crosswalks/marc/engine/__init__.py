"""The rule engine, which converts a record's fields between UNIMARC and MARC 21.

A mapping is a table of one-line rules (`rules.py` has the notation). A `Crosswalk` holds a table
and turns each line into a `CompiledRule` for the direction in use. A `Context` holds one record
while it is converted. For each source field the crosswalk finds the rule that reads its tag, and
calls that rule's handler. The default handler changes the tag, the subfield codes and the
punctuation as the line says. A mapping that needs more names a function of its own.

A handler writes with `context.add`, and puts the subfields that it cannot map in
`context.unmapped`. The engine does the rest, so that nothing is lost silently: it *parks* those
subfields, or the whole field if the handler wrote nothing. To park is to keep in field 886 and
note in the report. A conversion in the other direction restores parked data (`foreign_886.py`).

Fields that give the same data in two scripts are converted by the usual rules and then linked
again (`linkage_880.py`). The leader and coded fields are left to `crosswalks.marc.coded`.
"""
