"""The `pbp` and `qgate` dialects, and the analyses that only read them."""
