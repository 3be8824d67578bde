"builtin.module"() ({
  "qgate.circuit"() <{names = ["q", "r"], sizes = array<i64: 4, 1>}> ({
  ^bb0(%q0: !qgate.qubit, %q1: !qgate.qubit, %q2: !qgate.qubit, %q3: !qgate.qubit, %r0: !qgate.qubit):
    "qgate.gate"(%q0, %q2) <{gate = #qgate.kind<ry("3/10")>, states = "0"}> : (!qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%q0, %q3, %r0) <{gate = #qgate.kind<x>, states = "01"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%q0, %q1) <{gate = #qgate.kind<ry("3/10")>, states = "1"}> : (!qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%q0, %q2, %r0) <{gate = #qgate.kind<x>, states = "11"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%q0, %r0) <{gate = #qgate.kind<t>, states = "0"}> : (!qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%q0, %q1, %r0) <{gate = #qgate.kind<t>, states = "10"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
    %0 = "qgate.alloc"() : () -> !qgate.qubit
    "qgate.gate"(%q0, %q1, %0) <{gate = #qgate.kind<x>, states = "11"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%0, %q2, %r0) <{gate = #qgate.kind<t>, states = "10"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%0, %q2, %q3, %r0) <{gate = #qgate.kind<x>, states = "111"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%0) <{gate = #qgate.kind<h>, states = ""}> : (!qgate.qubit) -> ()
    %1 = "qgate.measure"(%0) : (!qgate.qubit) -> !qgate.outcome
    "qgate.if"(%1, %0) <{gate = #qgate.kind<x>, states = ""}> : (!qgate.outcome, !qgate.qubit) -> ()
    "qgate.if"(%1, %q0, %q1) <{gate = #qgate.kind<z>, states = "1"}> : (!qgate.outcome, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%q0, %q1, %0) <{gate = #qgate.kind<x>, states = "01"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%0, %q2, %r0) <{gate = #qgate.kind<tdg>, states = "10"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%0, %q2, %q3, %r0) <{gate = #qgate.kind<x>, states = "111"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%0) <{gate = #qgate.kind<h>, states = ""}> : (!qgate.qubit) -> ()
    %2 = "qgate.measure"(%0) : (!qgate.qubit) -> !qgate.outcome
    "qgate.if"(%2, %0) <{gate = #qgate.kind<x>, states = ""}> : (!qgate.outcome, !qgate.qubit) -> ()
    "qgate.if"(%2, %q0, %q1) <{gate = #qgate.kind<z>, states = "1"}> : (!qgate.outcome, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.if"(%2, %q1) <{gate = #qgate.kind<z>, states = ""}> : (!qgate.outcome, !qgate.qubit) -> ()
    "qgate.gate"(%q0, %q1, %0) <{gate = #qgate.kind<x>, states = "00"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%q0, %q1, %0) <{gate = #qgate.kind<x>, states = "11"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
    %3 = "qgate.alloc"() : () -> !qgate.qubit
    "qgate.gate"(%q2, %q3, %3) <{gate = #qgate.kind<x>, states = "11"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%0, %3, %r0) <{gate = #qgate.kind<h>, states = "11"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%3) <{gate = #qgate.kind<h>, states = ""}> : (!qgate.qubit) -> ()
    %4 = "qgate.measure"(%3) : (!qgate.qubit) -> !qgate.outcome
    "qgate.if"(%4, %3) <{gate = #qgate.kind<x>, states = ""}> : (!qgate.outcome, !qgate.qubit) -> ()
    "qgate.release"(%3) : (!qgate.qubit) -> ()
    "qgate.if"(%4, %q2, %q3) <{gate = #qgate.kind<z>, states = "1"}> : (!qgate.outcome, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%0) <{gate = #qgate.kind<h>, states = ""}> : (!qgate.qubit) -> ()
    %5 = "qgate.measure"(%0) : (!qgate.qubit) -> !qgate.outcome
    "qgate.if"(%5, %0) <{gate = #qgate.kind<x>, states = ""}> : (!qgate.outcome, !qgate.qubit) -> ()
    "qgate.release"(%0) : (!qgate.qubit) -> ()
    "qgate.if"(%5, %q0, %q1) <{gate = #qgate.kind<z>, states = "1"}> : (!qgate.outcome, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.if"(%5, %q0, %q1) <{gate = #qgate.kind<z>, states = "1"}> : (!qgate.outcome, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.if"(%5, %q0) <{gate = #qgate.kind<z>, states = ""}> : (!qgate.outcome, !qgate.qubit) -> ()
    "qgate.if"(%5, %q1) <{gate = #qgate.kind<z>, states = ""}> : (!qgate.outcome, !qgate.qubit) -> ()
  }) : () -> ()
}) : () -> ()

