"""The worked solution of an arm's lab exercise, and the documents that it is written as."""
