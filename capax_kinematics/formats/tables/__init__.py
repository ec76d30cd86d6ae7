"""DH tables as people type them: from the file to a grid of cells, and from that to a Draft."""
