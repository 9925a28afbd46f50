"""MARC as lines of text: MarcEdit's .mrk, Aleph sequential, and the dumps of YAZ and others."""
