"""The `pbp` and `pbp-opt` commands."""
