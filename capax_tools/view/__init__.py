"""The arm in a browser. Only `capax view` imports this package, because it needs viser."""
