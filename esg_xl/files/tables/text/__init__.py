"""Text files as people save them: their encodings, lines and delimiters, and safe XML."""
