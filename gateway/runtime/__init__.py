"""The process: its server, signals, workers and start."""
