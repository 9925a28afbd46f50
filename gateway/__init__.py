"""The running service: configuration, federation, access, metrics and the command line."""
