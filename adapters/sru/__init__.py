"""SRU 1.1, 1.2 and 2.0: a server that publishes catalogues, and a client that is one."""
