"""Reads `.pbp`, `.foq` and `.mlir` files."""
