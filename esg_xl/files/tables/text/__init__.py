"""Text as people save it: encodings, lines, delimiters, numbers and XML."""
