"""`Catalog`, and the ways to reach or publish one."""
