"""
Shrinks the thresholds of the passes, so that small programs reach the code behind them.

A threshold is any whole number above 1 that a module of `pbp_passes` names in capitals.
Prices count too: no such number may decide whether a circuit is right, unless `FIXED` names it.
"""

import pkgutil
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from random import Random

import pytest

import pbp_passes

FIXED = {"_IMPOSSIBLE", "VARIABLES"}
"""Numbers that are no matter of choice."""


@cache
def _globals():
    found = pkgutil.walk_packages(pbp_passes.__path__, "pbp_passes.")
    modules = [import_module(each.name) for each in found]
    return [(module, name, value) for module in modules for name, value in vars(module).items()]


def _clear_caches():
    for module, _, value in _globals():
        if hasattr(value, "cache_clear") and value.__module__ == module.__name__:
            value.cache_clear()


@contextmanager
def shrunk(seed):
    """Lowers most thresholds to 1, 2 or 3, by name and `seed`. Gives the values by name."""
    values = {}
    with pytest.MonkeyPatch.context() as patch:
        for module, name, value in _globals():
            if name.isupper() and type(value) is int and value > 1 and name not in FIXED:
                values[name] = min(value, Random(f"{name} {seed}").choice([1, 1, 2, 3, value]))
                patch.setattr(module, name, values[name])
        _clear_caches()
        try:
            yield values
        finally:
            _clear_caches()
