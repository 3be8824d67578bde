"""Where in the program a call of a block comes from."""

from __future__ import annotations

import os
import re
from typing import NamedTuple

from xdsl.dialects.builtin import StringAttr
from xdsl.ir import Operation

from pbp_dialect.errors import locate
from pbp_dialect.runs import Runs

_ATTRIBUTE = "qgate.origin"
_FORM = re.compile(r"(.*), (\d{1,9}) at a time, on((?: \d{1,9}:\d{1,9})*)", re.ASCII | re.DOTALL)


class CallOrigin(NamedTuple):
    """A hint for the prover, which trusts none of it. No pass reads it."""

    place: str
    """Of a call or a loop."""
    rounds: int
    """How many rounds of that loop the block is."""
    wires: Runs
    """The qubits of the call but for its flag, as the procedure around that place numbers them."""

    @staticmethod
    def of(call: Operation) -> CallOrigin | None:
        text = call.attributes.get(_ATTRIBUTE)
        if not (isinstance(text, StringAttr) and (parts := _FORM.fullmatch(text.data))):
            return None
        ends = [run.partition(":") for run in parts[3].split()]
        return CallOrigin(parts[1], int(parts[2]), tuple([(int(a), int(b)) for a, _, b in ends]))

    def mark(self, call: Operation) -> None:
        wires = "".join(f" {start}:{stop}" for start, stop in self.wires)
        call.attributes[_ATTRIBUTE] = StringAttr(
            f"{self.place}, {self.rounds} at a time, on{wires}"
        )


def place_of(op: Operation) -> str:
    """Without the folder, so that a stored circuit can be moved."""
    at = locate(op)
    return f"{os.path.basename(at.file)}:{at.line}:{at.col}" if at else ""
