"""Ways around the parts of xDSL that cost more than a gate can afford."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from xdsl.ir import (
    Attribute,
    Operation,
)

_Op = TypeVar("_Op", bound=Operation)


def verified_quickly(is_plainly_valid: Callable[[Any], bool]) -> Callable[[type[_Op]], type[_Op]]:
    """
    IRDL's generic verifier takes longer for an op than building it does. This keeps it, with its
    messages, for the ops that `is_plainly_valid` does not accept.
    """

    def decorate(cls: type[_Op]) -> type[_Op]:
        verify_fully = cls.verify_

        def verify_(self: _Op) -> None:
            if self.regions or self.successors or not is_plainly_valid(self):
                verify_fully(self)

        cls.verify_ = verify_
        return cls

    return decorate


def has_types(
    op: Operation, operands: list[type[Attribute]], results: list[type[Attribute]]
) -> bool:
    found = [type(value.type) for value in op.operands], [type(value.type) for value in op.results]
    return found == (operands, results)
