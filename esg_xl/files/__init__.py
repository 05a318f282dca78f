"""One module per file format, and the folder that a set enters whole or not at all."""
