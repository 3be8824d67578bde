"""Turns the user's names into identifiers that every reader of OpenQASM accepts."""

from __future__ import annotations

import re
from collections.abc import Iterable

from pbp_dialect.netlist import Netlist

_KEYWORDS = """
    acos angle arccos arcsin arctan array asin atan barrier bit bool box break cal case ceiling
    complex const continue cos creg ctrl def defcal defcalgrammar default delay dim dt duration
    durationof else end euler exp extern false float floor for gate gphase if im imag in include
    input int inv let ln log measure mod ms mutable negctrl nop ns opaque output pi popcount pow
    pragma qreg qubit readonly real reset return rotl rotr sin sizeof sqrt stretch switch tan tau
    true uint us void while
"""
_GATES = """
    c3sqrtx c3x c4x ccx ch cp cphase crx cry crz cs csdg cswap csx cu cu1 cu3 cx cy cz ecr h id
    iswap p phase rc3x rccx rx rxx ry ryy rz rzz s sdg swap sx sxdg t tdg u u0 u1 u2 u3 x y z
"""
_RESERVED = frozenset((_KEYWORDS + _GATES).split())


class Identifiers:
    """Gives each name a valid identifier of its own. A name that is valid keeps its spelling."""

    def __init__(self, registers: Iterable[str]) -> None:
        names = list(registers)
        valid = {name for name in names if re.fullmatch(r"[a-z][A-Za-z0-9_]*", name)} - _RESERVED
        self._taken = valid | _RESERVED
        self.registers = [name if name in valid else self.fresh(name) for name in names]
        self.ancillas = self.fresh("ancilla")

    def declared(self, netlist: Netlist) -> dict[str, int]:
        """The sizes of the registers, with the ancillas last. Readers refuse an empty one."""
        sizes = [*netlist.registers.values(), netlist.ancillas]
        names = [*self.registers, self.ancillas]
        return {name: size for name, size in zip(names, sizes, strict=True) if size}

    def fresh(self, wish: str) -> str:
        name = re.sub(r"[^A-Za-z0-9_]", "_", wish[:64])
        if not name[:1].islower():
            name = f"r_{name}"
        stem, count = name, 0
        while name in self._taken:
            name, count = f"{stem}_{count or ''}", count + 1
        self._taken.add(name)
        return name
