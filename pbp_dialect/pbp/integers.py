"""The functions of integers that `arith` and `math` lack."""

from __future__ import annotations

from xdsl.ir import SSAValue
from xdsl.irdl import IRDLOperation, irdl_op_definition, operand_def, result_def, traits_def
from xdsl.traits import Pure

from pbp_dialect.pbp.sets import INDEX


@irdl_op_definition
class PowerModOp(IRDLOperation):
    """
    A power modulo m, from 0 to m − 1. A negative exponent takes the inverse. It is an error if
    there is none, or if m is not positive.

    ```mlir
    %r = pbp.power_mod %base, %exponent, %m
    ```
    """

    name = "pbp.power_mod"

    base = operand_def(INDEX)
    exponent = operand_def(INDEX)
    modulus = operand_def(INDEX)
    result = result_def(INDEX)

    assembly_format = "$base `,` $exponent `,` $modulus attr-dict"
    traits = traits_def(Pure())

    def __init__(self, base: SSAValue, exponent: SSAValue, modulus: SSAValue) -> None:
        super().__init__(operands=[base, exponent, modulus], result_types=[INDEX])


@irdl_op_definition
class GcdOp(IRDLOperation):
    """
    The greatest common divisor. It is never negative, and is 0 for two zeros.

    ```mlir
    %d = pbp.gcd %a, %b
    ```
    """

    name = "pbp.gcd"

    lhs = operand_def(INDEX)
    rhs = operand_def(INDEX)
    result = result_def(INDEX)

    assembly_format = "$lhs `,` $rhs attr-dict"
    traits = traits_def(Pure())

    def __init__(self, lhs: SSAValue, rhs: SSAValue) -> None:
        super().__init__(operands=[lhs, rhs], result_types=[INDEX])
