builtin.module attributes {note = 0 : i32} {
  qgate.circuit(q[%q0, %q1]) {
    qgate.gate opaque("U") %q0 attributes {note = 2 : i32} loc("opaque.pbp":1:4)
    qgate.gate opaque("V\C3\A9") %q1 ctrl(not %q0) attributes {note = 3 : i32} loc("opaque.pbp":1:38)
  } attributes {note = 1 : i32} loc("opaque.pbp":1:1)
} loc(unknown)
