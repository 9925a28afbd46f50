"""The benchmark and the soak test. Both stay on loopback and end by themselves."""
