"""One cell of a table: its arithmetic, its names and its words, read and written."""
