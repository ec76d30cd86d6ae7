"""The `capax` command and the teaching tools behind it."""
