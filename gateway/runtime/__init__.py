"""The running process: its server, signals, workers and start-up."""
