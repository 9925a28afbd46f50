"""What records come in: ISO 2709, XML, JSON and lines of text, in files, archives and folders."""
