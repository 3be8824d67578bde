"""Prints `reference.md` from the docstrings of the dialects, passes, patterns and targets."""

from __future__ import annotations

import dataclasses
import inspect
import pkgutil
from collections.abc import Iterator
from importlib import import_module
from typing import Any

from xdsl.pattern_rewriter import RewritePattern

import pbp_passes
from pbp_tools.universe import UNIVERSE


def patterns() -> dict[str, list[type[RewritePattern]]]:
    """The named rules, by the module that defines them."""
    found: dict[str, list[type[RewritePattern]]] = {}
    for module in pkgutil.walk_packages(pbp_passes.__path__, "pbp_passes."):
        for name, value in vars(import_module(module.name)).items():
            if not isinstance(value, type) or not issubclass(value, RewritePattern):
                continue
            is_own_rule = value.__module__ == module.name and not inspect.isabstract(value)
            if is_own_rule and not name.startswith("_"):
                found.setdefault(module.name, []).append(value)
    return found


def _entry(title: str, documented: Any) -> str:
    return f"### `{title}`\n\n{inspect.getdoc(documented)}"


def _options(configurable: Any) -> str:
    spelt = [
        f"`{field.name.replace('_', '-')}`"
        + ("" if field.default is None else f" ({str(field.default).lower()})")
        for field in dataclasses.fields(configurable)
    ]
    return f"\n\nOptions: {', '.join(spelt)}." if spelt else ""


def _sections() -> Iterator[str]:
    yield "# Reference\n\n`make reference` writes this page from the docstrings."
    for name, module in (("pbp", "pbp_dialect.pbp"), ("qgate", "pbp_dialect.qgate")):
        dialect = UNIVERSE.all_dialects[name]()
        yield f"## The {name} dialect\n\n{inspect.getdoc(import_module(module))}"
        yield from (_entry(op.name, op) for op in dialect.operations)
        yield f"### Types and attributes of {name}"
        yield "\n".join(f"- `{each.name}`: {inspect.getdoc(each)}" for each in dialect.attributes)
    for title, factories in (
        ("Passes", UNIVERSE.all_passes),
        ("Front ends", UNIVERSE.all_frontends),
        ("Targets", UNIVERSE.all_targets),
    ):
        yield f"## {title}"
        yield from (_entry(name, load()) + _options(load()) for name, load in factories.items())
    for module, rules in patterns().items():
        yield f"## Patterns of `{module}`"
        if summary := inspect.getdoc(import_module(module)):
            yield summary
        yield from (_entry(rule.__name__, rule) for rule in rules)


def reference() -> str:
    return "\n\n".join(_sections()) + "\n"


if __name__ == "__main__":
    print(reference(), end="")
