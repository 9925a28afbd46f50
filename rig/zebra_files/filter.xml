<!-- Each MARCXML record is stored as it came, and indexed by a stylesheet that zebra.py writes. -->
<dom xmlns="http://indexdata.com/zebra-2.0">
  <input syntax="xml"><xmlreader level="1"/></input>
  <extract><xslt stylesheet="indexes.xsl"/></extract>
  <retrieve name="stored"/>
</dom>
