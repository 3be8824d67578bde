"""Analyses of `pbp` programs. None of them changes the IR."""
