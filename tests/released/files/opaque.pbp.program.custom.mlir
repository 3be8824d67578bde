builtin.module attributes {note = 0 : i32} {
  pbp.program(q = 2) {
    pbp.main(%q) {
      %0 = pbp.qubit %q[1] attributes {note = 3 : i32} loc("opaque.pbp":1:4)
      pbp.gate opaque("U") %0 attributes {note = 4 : i32} loc("opaque.pbp":1:4)
      %1 = pbp.qubit %q[1] attributes {note = 5 : i32} loc("opaque.pbp":1:23)
      pbp.qcase %1 case "0" {
        %2 = pbp.qubit %q[2] attributes {note = 7 : i32} loc("opaque.pbp":1:38)
        pbp.gate opaque("V\C3\A9") %2 attributes {note = 8 : i32} loc("opaque.pbp":1:38)
      } attributes {note = 6 : i32} loc("opaque.pbp":1:17)
    } attributes {note = 2 : i32} loc("opaque.pbp":1:1)
  } attributes {note = 1 : i32} loc("opaque.pbp":1:1)
} loc(unknown)
