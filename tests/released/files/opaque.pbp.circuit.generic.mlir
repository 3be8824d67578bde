"builtin.module"() ({
  "qgate.circuit"() <{names = ["q"], sizes = array<i64: 2>}> ({
  ^bb0(%q0: !qgate.qubit loc(unknown), %q1: !qgate.qubit loc(unknown)):
    "qgate.gate"(%q0) <{gate = #qgate.kind<opaque("U")>, states = ""}> {note = 2 : i32} : (!qgate.qubit) -> () loc("opaque.pbp":1:4)
    "qgate.gate"(%q0, %q1) <{gate = #qgate.kind<opaque("V\C3\A9")>, states = "0"}> {note = 3 : i32} : (!qgate.qubit, !qgate.qubit) -> () loc("opaque.pbp":1:38)
  }) {note = 1 : i32} : () -> () loc("opaque.pbp":1:1)
}) {note = 0 : i32} : () -> () loc(unknown)
