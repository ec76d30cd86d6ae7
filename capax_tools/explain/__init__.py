"""The worked solution of an arm's lab exercise, as text, Markdown or LaTeX."""
