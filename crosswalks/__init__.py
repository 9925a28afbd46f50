"""Pure translation of records and queries: no sockets and no asyncio."""
