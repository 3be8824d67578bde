"builtin.module"() ({
  "pbp.program"() <{names = ["q"], sizes = array<i64: 2>}> ({
    "pbp.main"() ({
    ^bb0(%q: !pbp.set loc(unknown)):
      %0 = "pbp.qubit"(%q) <{written = array<i64: 1>}> {note = 3 : i32} : (!pbp.set) -> !pbp.qubit loc("opaque.pbp":1:4)
      "pbp.gate"(%0) <{kind = "opaque", parameter = "U", states = "", operandSegmentSizes = array<i32: 1, 0>}> {note = 4 : i32} : (!pbp.qubit) -> () loc("opaque.pbp":1:4)
      %1 = "pbp.qubit"(%q) <{written = array<i64: 1>}> {note = 5 : i32} : (!pbp.set) -> !pbp.qubit loc("opaque.pbp":1:23)
      "pbp.qcase"(%1) <{labels = ["0"]}> ({
        %2 = "pbp.qubit"(%q) <{written = array<i64: 2>}> {note = 7 : i32} : (!pbp.set) -> !pbp.qubit loc("opaque.pbp":1:38)
        "pbp.gate"(%2) <{kind = "opaque", parameter = "V\C3\A9", states = "", operandSegmentSizes = array<i32: 1, 0>}> {note = 8 : i32} : (!pbp.qubit) -> () loc("opaque.pbp":1:38)
      }) {note = 6 : i32} : (!pbp.qubit) -> () loc("opaque.pbp":1:17)
    }) {note = 2 : i32} : () -> () loc("opaque.pbp":1:1)
  }) {note = 1 : i32} : () -> () loc("opaque.pbp":1:1)
}) {note = 0 : i32} : () -> () loc(unknown)
