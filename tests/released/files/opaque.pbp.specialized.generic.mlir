"builtin.module"() ({
  "pbp.specialized"() <{names = ["q"], sizes = array<i64: 2>}> ({
    "pbp.instance"() <{sym_name = "main", size = #builtin.int<2>, family = #builtin.int<0>}> ({
      "pbp.apply"() <{gate = #qgate.kind<opaque("U")>, states = "", wires = #pbp.wires<0>}> {note = 3 : i32} : () -> () loc("opaque.pbp":1:4)
      "pbp.branch"() <{wires = #pbp.wires<0>, labels = #pbp.labels<"0">}> ({
        "pbp.apply"() <{gate = #qgate.kind<opaque("V\C3\A9")>, states = "", wires = #pbp.wires<1>}> {note = 5 : i32} : () -> () loc("opaque.pbp":1:38)
      }) {note = 4 : i32} : () -> () loc("opaque.pbp":1:17)
    }) {note = 2 : i32} : () -> () loc("opaque.pbp":1:1)
  }) {note = 1 : i32} : () -> () loc("opaque.pbp":1:1)
}) {note = 0 : i32} : () -> () loc(unknown)
