"""Result sets kept in memory, and shared between replicas through Redis."""
