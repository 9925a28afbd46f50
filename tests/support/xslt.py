"""Small stylesheets."""

ENDLESS = "<xsl:for-each select='str:tokenize(str:padding(999), \"\")'>" * 4 + "</xsl:for-each>" * 4
"""Instructions that would run for days, in little memory."""


def stylesheet(body, top=""):
    """A stylesheet whose one template holds `body`."""
    return (
        '<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"'
        ' xmlns:marc="http://www.loc.gov/MARC21/slim" xmlns:str="http://exslt.org/strings"'
        ' xmlns:exsl="http://exslt.org/common" extension-element-prefixes="exsl"'
        f' exclude-result-prefixes="marc str">{top}'
        f'<xsl:template match="/">{body}</xsl:template></xsl:stylesheet>'
    )
