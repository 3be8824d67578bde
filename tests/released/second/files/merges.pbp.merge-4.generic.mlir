"builtin.module"() ({
  "pbp.merging"() <{names = ["q", "r"], sizes = array<i64: 4, 1>, strategy = "merge", permute = "always"}> ({
  ^bb0(%q0: !qgate.qubit, %q1: !qgate.qubit, %q2: !qgate.qubit, %q3: !qgate.qubit, %r0: !qgate.qubit):
    "qgate.gate"(%q0, %q2, %q1) <{gate = #qgate.kind<swap>, states = "0"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
    "qgate.gate"(%q0, %q2, %q3) <{gate = #qgate.kind<swap>, states = "0"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
    "pbp.batch"() ({
      %job = "pbp.job"() <{place = #pbp.place<@main[1]>, wires = #pbp.runs<0:5>, states = ""}> : () -> !pbp.task
    }) : () -> ()
    "pbp.batch"() <{moves = #pbp.runs<1:4>}> ({
      %undo = "pbp.undo"() ({
        "qgate.gate"(%q0, %q2, %q3) <{gate = #qgate.kind<swap>, states = "0"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
        "qgate.gate"(%q0, %q2, %q1) <{gate = #qgate.kind<swap>, states = "0"}> : (!qgate.qubit, !qgate.qubit, !qgate.qubit) -> ()
      }) : () -> !pbp.task
      %job_1 = "pbp.job"(%q0, %undo) <{place = #pbp.place<enter @"walk(2,1)">, wires = #pbp.runs<1:3, 4:5>, states = "1"}> : (!qgate.qubit, !pbp.task) -> !pbp.task
      %job_2 = "pbp.job"(%q0, %undo) <{place = #pbp.place<enter @"walk(2,1)">, wires = #pbp.runs<1:3, 4:5>, states = "0"}> : (!qgate.qubit, !pbp.task) -> !pbp.task
    }) : () -> ()
  }, {
    "pbp.instance"() <{sym_name = "walk(2,1)", size = #builtin.int<3>, family = #builtin.int<3>}> ({
      "pbp.apply"() <{gate = #qgate.kind<ry("3/10")>, states = "", wires = #pbp.wires<0>}> : () -> ()
      "pbp.apply"() <{gate = #qgate.kind<x>, states = "1", wires = #pbp.wires<1, 2>}> : () -> ()
    }) : () -> ()
    "pbp.instance"() <{sym_name = "walk(4,1)", size = #builtin.int<5>, family = #builtin.int<3>}> ({
      "pbp.branch"() <{wires = #pbp.wires<0>, labels = #pbp.labels<"0", "1">}> ({
        "pbp.enter"() <{callee = "walk(2,1)", wires = #pbp.runs<2:5>}> : () -> ()
      }, {
        "pbp.enter"() <{callee = "walk(2,1)", wires = #pbp.runs<1:3, 4:5>}> : () -> ()
      }) : () -> ()
    }) : () -> ()
    "pbp.instance"() <{sym_name = "all(1,1)", size = #builtin.int<2>, family = #builtin.int<2>}> ({
      "pbp.apply"() <{gate = #qgate.kind<x>, states = "1", wires = #pbp.wires<0, 1>}> : () -> ()
    }) : () -> ()
    "pbp.instance"() <{sym_name = "all(2,1)", size = #builtin.int<3>, family = #builtin.int<2>}> ({
      "pbp.branch"() <{wires = #pbp.wires<0>, labels = #pbp.labels<"0", "1">}> ({
        "pbp.apply"() <{gate = #qgate.kind<t>, states = "", wires = #pbp.wires<2>}> : () -> ()
      }, {
        "pbp.enter"() <{callee = "all(1,1)", wires = #pbp.runs<1:3>}> : () -> ()
      }) : () -> ()
    }) : () -> ()
    "pbp.instance"() <{sym_name = "all(3,1)", size = #builtin.int<4>, family = #builtin.int<2>}> ({
      "pbp.branch"() <{wires = #pbp.wires<0>, labels = #pbp.labels<"0", "1">}> ({
        "pbp.apply"() <{gate = #qgate.kind<t>, states = "", wires = #pbp.wires<3>}> : () -> ()
      }, {
        "pbp.enter"() <{callee = "all(2,1)", wires = #pbp.runs<1:4>}> : () -> ()
      }) : () -> ()
    }) : () -> ()
    "pbp.instance"() <{sym_name = "all(4,1)", size = #builtin.int<5>, family = #builtin.int<2>}> ({
      "pbp.branch"() <{wires = #pbp.wires<0>, labels = #pbp.labels<"0", "1">}> ({
        "pbp.apply"() <{gate = #qgate.kind<t>, states = "", wires = #pbp.wires<4>}> : () -> ()
      }, {
        "pbp.enter"() <{callee = "all(3,1)", wires = #pbp.runs<1:5>}> : () -> ()
      }) : () -> ()
    }) : () -> ()
    "pbp.instance"() <{sym_name = "all_ones(2,1)", size = #builtin.int<3>, family = #builtin.int<0>}> ({
      "pbp.branch"() <{wires = #pbp.wires<0, 1>, labels = #pbp.labels<"11">}> ({
        "pbp.apply"() <{gate = #qgate.kind<x>, states = "", wires = #pbp.wires<2>}> : () -> ()
      }) : () -> ()
    }) : () -> ()
    "pbp.instance"() <{sym_name = "turn(2,1)", size = #builtin.int<3>, family = #builtin.int<1>}> ({
      "pbp.within"() <{scratch = #builtin.int<1>}> ({
        "pbp.enter"() <{callee = "all_ones(2,1)", wires = #pbp.runs<0:2, 3:4>}> : () -> ()
      }, {
        "pbp.branch"() <{wires = #pbp.wires<3>, labels = #pbp.labels<"1">}> ({
          "pbp.apply"() <{gate = #qgate.kind<h>, states = "", wires = #pbp.wires<2>}> : () -> ()
        }) : () -> ()
      }) : () -> ()
    }) : () -> ()
    "pbp.instance"() <{sym_name = "all(1,1)^-1", size = #builtin.int<2>, family = #builtin.int<2>}> ({
      "pbp.apply"() <{gate = #qgate.kind<x>, states = "1", wires = #pbp.wires<0, 1>}> : () -> ()
    }) : () -> ()
    "pbp.instance"() <{sym_name = "all(2,1)^-1", size = #builtin.int<3>, family = #builtin.int<2>}> ({
      "pbp.branch"() <{wires = #pbp.wires<0>, labels = #pbp.labels<"0", "1">}> ({
        "pbp.apply"() <{gate = #qgate.kind<tdg>, states = "", wires = #pbp.wires<2>}> : () -> ()
      }, {
        "pbp.enter"() <{callee = "all(1,1)^-1", wires = #pbp.runs<1:3>}> : () -> ()
      }) : () -> ()
    }) : () -> ()
    "pbp.instance"() <{sym_name = "main", size = #builtin.int<5>, family = #builtin.int<4>}> ({
      "pbp.enter"() <{callee = "walk(4,1)", wires = #pbp.runs<0:5>}> : () -> ()
      "pbp.enter"() <{callee = "all(4,1)", wires = #pbp.runs<0:5>}> : () -> ()
      "pbp.branch"() <{wires = #pbp.wires<0, 1>, labels = #pbp.labels<"00", "01", "11">}> ({
        "pbp.enter"() <{callee = "turn(2,1)", wires = #pbp.runs<2:5>}> : () -> ()
      }, {
        "pbp.enter"() <{callee = "all(2,1)^-1", wires = #pbp.runs<2:5>}> : () -> ()
      }, {
        "pbp.enter"() <{callee = "turn(2,1)", wires = #pbp.runs<2:5>}> : () -> ()
      }) : () -> ()
    }) : () -> ()
  }) : () -> ()
}) : () -> ()

