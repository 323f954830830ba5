"""The file formats that `read_table` understands: from bytes to rows of text."""
