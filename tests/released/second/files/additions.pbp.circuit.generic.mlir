"builtin.module"() ({
  "qgate.circuit"() <{names = ["q", "r"], sizes = array<i64: 4, 1>}> ({
  ^bb0(%q0: !qgate.qubit, %q1: !qgate.qubit, %q2: !qgate.qubit, %q3: !qgate.qubit, %r0: !qgate.qubit):
    "qgate.gate"(%q0) <{gate = #qgate.kind<h>, states = ""}> : (!qgate.qubit) -> ()
    "qgate.gate"(%q1) <{gate = #qgate.kind<h>, states = ""}> : (!qgate.qubit) -> ()
    "qgate.gate"(%q3) <{gate = #qgate.kind<ry("pi/6 + 7870407709982677/2**52")>, states = ""}> : (!qgate.qubit) -> ()
    "qgate.gate"(%q1) <{gate = #qgate.kind<ry("pi/6 + 6572330451923927/2**52")>, states = ""}> : (!qgate.qubit) -> ()
    "qgate.gate"(%q0) <{gate = #qgate.kind<rz("1/3")>, states = ""}> : (!qgate.qubit) -> ()
    "qgate.gate"(%q2) <{gate = #qgate.kind<rz("4/3")>, states = ""}> : (!qgate.qubit) -> ()
    "qgate.gate"(%q0, %q1, %r0) <{gate = #qgate.kind<ry("1")>, states = "00"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%q0, %q1, %r0) <{gate = #qgate.kind<ry("1/3")>, states = "01"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%q0, %q1, %r0) <{gate = #qgate.kind<ry("2/3")>, states = "10"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%q0, %q1, %r0) <{gate = #qgate.kind<ry("1")>, states = "11"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%q2, %q3, %r0) <{gate = #qgate.kind<h>, states = "00"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%q2, %q3) <{gate = #qgate.kind<ph("5")>, states = "0"}> : (!qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%q3, %q2) <{gate = #qgate.kind<ph("5")>, states = "0"}> : (!qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%q2, %q3, %r0) <{gate = #qgate.kind<h>, states = "11"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%q3) <{gate = #qgate.kind<ph("33264328058768653/2**53")>, states = ""}> : (!qgate.qubit) -> ()
    "qgate.gate"(%q2) <{gate = #qgate.kind<ph("16388327650991683/2**53")>, states = ""}> : (!qgate.qubit) -> ()
    "qgate.gate"(%q0) <{gate = #qgate.kind<ph("pi/2 + 22128576403282197/2**54")>, states = ""}> : (!qgate.qubit) -> ()
    "qgate.gate"(%q2) <{gate = #qgate.kind<ry("pi/5")>, states = ""}> : (!qgate.qubit) -> ()
    %0 = "qgate.alloc"() : () -> !qgate.qubit
    %1 = "qgate.alloc"() : () -> !qgate.qubit
    %2 = "qgate.compute"(%q0, %q1, %0) <{gate = #qgate.kind<x>, states = "11"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> !qgate.token
    %3 = "qgate.compute"(%0, %q2, %1) <{gate = #qgate.kind<x>, states = "10"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> !qgate.token
    "qgate.gate"(%1, %r0) <{gate = #qgate.kind<rx("9/4")>, states = "1"}> : (!qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%1) <{gate = #qgate.kind<ph("2477470606492561/2**52")>, states = ""}> : (!qgate.qubit) -> ()
    "qgate.uncompute"(%3) : (!qgate.token) -> ()
    "qgate.uncompute"(%2) : (!qgate.token) -> ()
    "qgate.release"(%1) : (!qgate.qubit) -> ()
    "qgate.release"(%0) : (!qgate.qubit) -> ()
    "qgate.gate"(%q0) <{gate = #qgate.kind<h>, states = ""}> : (!qgate.qubit) -> ()
    "qgate.gate"(%q1) <{gate = #qgate.kind<ph("pi/4 + 17688660542250719/2**53")>, states = ""}> : (!qgate.qubit) -> ()
    "qgate.gate"(%q0, %q1) <{gate = #qgate.kind<x>, states = "1"}> : (!qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%q1) <{gate = #qgate.kind<tdg>, states = ""}> : (!qgate.qubit) -> ()
    "qgate.gate"(%q0) <{gate = #qgate.kind<h>, states = ""}> : (!qgate.qubit) -> ()
  }) : () -> ()
}) : () -> ()

