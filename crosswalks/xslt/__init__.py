"""Running a site's XSLT stylesheets, each in processes of its own."""
