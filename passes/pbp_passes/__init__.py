"""Every transformation of the `pbp` and `qgate` dialects."""
