"""The options that stay with a circuit, so that an export which lowers it further obeys them."""

from __future__ import annotations

from dataclasses import dataclass, fields

from xdsl.dialects.builtin import StringAttr
from xdsl.utils.arg_spec import ArgSpecConvertible, parse_spec
from xdsl.utils.exceptions import ArgSpecParseError

from pbp_dialect.errors import PBPError
from pbp_dialect.qgate import CircuitOp
from pbp_passes.options import Options

_ATTRIBUTE = "qgate.options"
_USED_UP = ("n", "permute", "basis")
"""These show in the gates themselves. Every other option is recorded, a new one too."""


@dataclass(frozen=True)
class _Record(Options, ArgSpecConvertible):
    name = "pbp-compile"


def record_options(circuit: CircuitOp, options: Options) -> None:
    """Writes those that differ from their defaults, as in `pbp-compile{ancillas=4}`."""
    names = [option.name for option in fields(Options) if option.name not in _USED_UP]
    record = _Record(**{name: getattr(options, name) for name in names})
    circuit.attributes.pop(_ATTRIBUTE, None)
    if record != _Record():
        circuit.attributes[_ATTRIBUTE] = StringAttr(str(record.spec()))


def recorded_options(circuit: CircuitOp) -> dict[str, object]:
    """What `record_options` wrote, as keywords of `Options`."""
    if (text := circuit.attributes.get(_ATTRIBUTE)) is None:
        return {}
    try:
        record = _Record.from_spec(parse_spec(text.data if isinstance(text, StringAttr) else ""))
    except (ValueError, ArgSpecParseError):
        example = "pbp-compile{ancillas=4}"
        raise PBPError(f"'{_ATTRIBUTE}' must hold options, as in \"{example}\"", circuit) from None
    values = {option: getattr(record, option.name) for option in fields(Options)}
    return {option.name: value for option, value in values.items() if value != option.default}
