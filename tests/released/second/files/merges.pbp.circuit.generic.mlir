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
    %1 = "qgate.compute"(%q0, %q1, %0) <{gate = #qgate.kind<x>, states = "11"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> !qgate.token
    "qgate.gate"(%0, %q2, %r0) <{gate = #qgate.kind<t>, states = "10"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%0, %q2, %q3, %r0) <{gate = #qgate.kind<x>, states = "111"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.uncompute"(%1) : (!qgate.token) -> ()
    %2 = "qgate.compute"(%q0, %q1, %0) <{gate = #qgate.kind<x>, states = "01"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> !qgate.token
    "qgate.gate"(%0, %q2, %r0) <{gate = #qgate.kind<tdg>, states = "10"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%0, %q2, %q3, %r0) <{gate = #qgate.kind<x>, states = "111"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.uncompute"(%2) : (!qgate.token) -> ()
    %3 = "qgate.compute"(%q0, %q1, %0) <{gate = #qgate.kind<x>, states = "00"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> !qgate.token
    %4 = "qgate.compute"(%q0, %q1, %0) <{gate = #qgate.kind<x>, states = "11"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> !qgate.token
    %5 = "qgate.alloc"() : () -> !qgate.qubit
    %6 = "qgate.compute"(%q2, %q3, %5) <{gate = #qgate.kind<x>, states = "11"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> !qgate.token
    "qgate.gate"(%0, %5, %r0) <{gate = #qgate.kind<h>, states = "11"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.uncompute"(%6) : (!qgate.token) -> ()
    "qgate.release"(%5) : (!qgate.qubit) -> ()
    "qgate.uncompute"(%4) : (!qgate.token) -> ()
    "qgate.uncompute"(%3) : (!qgate.token) -> ()
    "qgate.release"(%0) : (!qgate.qubit) -> ()
  }) : () -> ()
}) : () -> ()

