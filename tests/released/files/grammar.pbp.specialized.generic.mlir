"builtin.module"() ({
  "pbp.specialized"() <{names = ["q", "std"], sizes = array<i64: 4, 1>}> ({
    "pbp.instance"() <{sym_name = "for[2,3](2,1)", size = #builtin.int<3>, family = #builtin.int<3>}> ({
      "pbp.branch"() <{wires = #pbp.wires<0, 1>, labels = #pbp.labels<"00", "01", "11">}> ({
        "pbp.apply"() <{gate = #qgate.kind<ph("pi/2 + 1/4")>, states = "", wires = #pbp.wires<2>}> : () -> () loc("grammar.pbp":5:12)
      }, {
      ^bb0:
      }, {
        "pbp.apply"() <{gate = #qgate.kind<ry("-pi")>, states = "", wires = #pbp.wires<2>}> : () -> () loc("grammar.pbp":8:13)
      }) : () -> () loc("grammar.pbp":4:5)
    }) : () -> () loc("grammar.pbp":2:6)
    "pbp.instance"() <{sym_name = "for[1,-3](2,1)", size = #builtin.int<3>, family = #builtin.int<3>}> ({
      "pbp.branch"() <{wires = #pbp.wires<0, 1>, labels = #pbp.labels<"00", "01", "11">}> ({
        "pbp.apply"() <{gate = #qgate.kind<ph("pi + 1/4")>, states = "", wires = #pbp.wires<2>}> : () -> () loc("grammar.pbp":5:12)
      }, {
      ^bb0:
      }, {
        "pbp.apply"() <{gate = #qgate.kind<ry("pi")>, states = "", wires = #pbp.wires<2>}> : () -> () loc("grammar.pbp":8:13)
      }) : () -> () loc("grammar.pbp":4:5)
    }) : () -> () loc("grammar.pbp":2:6)
    "pbp.instance"() <{sym_name = "for[1,13](4,1)", size = #builtin.int<5>, family = #builtin.int<3>}> ({
      "pbp.branch"() <{wires = #pbp.wires<0, 1>, labels = #pbp.labels<"00", "01", "11">}> ({
        "pbp.apply"() <{gate = #qgate.kind<ph("pi + 1/4")>, states = "", wires = #pbp.wires<4>}> : () -> () loc("grammar.pbp":5:12)
      }, {
        "pbp.enter"() <{callee = "for[2,3](2,1)", wires = #pbp.runs<2:5>}> : () -> () loc("grammar.pbp":6:13)
      }, {
        "pbp.apply"() <{gate = #qgate.kind<ry("-13*pi/3")>, states = "", wires = #pbp.wires<4>}> : () -> () loc("grammar.pbp":8:13)
        "pbp.enter"() <{callee = "for[1,-3](2,1)", wires = #pbp.runs<2:5>}> : () -> () loc("grammar.pbp":8:54)
      }) : () -> () loc("grammar.pbp":4:5)
    }) : () -> () loc("grammar.pbp":2:6)
    "pbp.instance"() <{sym_name = "phase(1)", size = #builtin.int<1>, family = #builtin.int<2>}> ({
      "pbp.apply"() <{gate = #qgate.kind<t>, states = "", wires = #pbp.wires<0>}> : () -> () loc("grammar.pbp":15:10)
    }) : () -> () loc("grammar.pbp":13:6)
    "pbp.instance"() <{sym_name = "phase(2)", size = #builtin.int<2>, family = #builtin.int<2>}> ({
      "pbp.enter"() <{callee = "phase(1)", wires = #pbp.runs<0:1>}> : () -> () loc("grammar.pbp":14:37)
      "pbp.enter"() <{callee = "phase(1)", wires = #pbp.runs<1:2>}> : () -> () loc("grammar.pbp":14:55)
      "pbp.apply"() <{gate = #qgate.kind<x>, states = "1", wires = #pbp.wires<0, 1>}> : () -> () loc("grammar.pbp":14:73)
    }) : () -> () loc("grammar.pbp":13:6)
    "pbp.instance"() <{sym_name = "phase(3)", size = #builtin.int<3>, family = #builtin.int<2>}> ({
      "pbp.enter"() <{callee = "phase(2)", wires = #pbp.runs<0:2>}> : () -> () loc("grammar.pbp":14:37)
      "pbp.enter"() <{callee = "phase(1)", wires = #pbp.runs<2:3>}> : () -> () loc("grammar.pbp":14:55)
      "pbp.apply"() <{gate = #qgate.kind<x>, states = "1", wires = #pbp.wires<0, 2>}> : () -> () loc("grammar.pbp":14:73)
    }) : () -> () loc("grammar.pbp":13:6)
    "pbp.instance"() <{sym_name = "within[1](4,1)", size = #builtin.int<5>, family = #builtin.int<1>}> ({
      "pbp.apply"() <{gate = #qgate.kind<swap>, states = "", wires = #pbp.wires<0, 4>}> : () -> () loc("grammar.pbp":18:21)
    }) : () -> () loc("grammar.pbp":17:6)
    "pbp.instance"() <{sym_name = "within[2](2,1)", size = #builtin.int<3>, family = #builtin.int<1>}> ({
      "pbp.apply"() <{gate = #qgate.kind<sdg>, states = "", wires = #pbp.wires<1>}> : () -> () loc("grammar.pbp":18:73)
      "pbp.apply"() <{gate = #qgate.kind<ph("pi/4")>, states = "1", wires = #pbp.wires<0, 2>}> : () -> () loc("grammar.pbp":19:36)
    }) : () -> () loc("grammar.pbp":17:6)
    "pbp.instance"() <{sym_name = "uncall(4)", size = #builtin.int<4>, family = #builtin.int<0>}> ({
      "pbp.branch"() <{wires = #pbp.wires<0, 1>, labels = #pbp.labels<"01", "10">}> ({
        "pbp.apply"() <{gate = #qgate.kind<ry("1/10")>, states = "", wires = #pbp.wires<2>}> : () -> () loc("grammar.pbp":22:31)
      }, {
        "pbp.apply"() <{gate = #qgate.kind<rz("2*pi")>, states = "", wires = #pbp.wires<3>}> : () -> () loc("grammar.pbp":22:60)
      }) : () -> () loc("grammar.pbp":22:3)
    }) : () -> () loc("grammar.pbp":21:6)
    "pbp.instance"() <{sym_name = "main", size = #builtin.int<5>, family = #builtin.int<4>}> ({
      "pbp.apply"() <{gate = #qgate.kind<h>, states = "", wires = #pbp.wires<0>}> : () -> () loc("grammar.pbp":25:1)
      "pbp.apply"() <{gate = #qgate.kind<x>, states = "", wires = #pbp.wires<1>}> : () -> () loc("grammar.pbp":25:12)
      "pbp.apply"() <{gate = #qgate.kind<x>, states = "", wires = #pbp.wires<2>}> : () -> () loc("grammar.pbp":25:25)
      "pbp.apply"() <{gate = #qgate.kind<y>, states = "", wires = #pbp.wires<3>}> : () -> () loc("grammar.pbp":25:36)
      "pbp.apply"() <{gate = #qgate.kind<z>, states = "", wires = #pbp.wires<4>}> : () -> () loc("grammar.pbp":25:47)
      "pbp.apply"() <{gate = #qgate.kind<s>, states = "", wires = #pbp.wires<0>}> : () -> () loc("grammar.pbp":25:60)
      "pbp.apply"() <{gate = #qgate.kind<tdg>, states = "", wires = #pbp.wires<1>}> : () -> () loc("grammar.pbp":25:71)
      "pbp.apply"() <{gate = #qgate.kind<rx("pi/7")>, states = "", wires = #pbp.wires<2>}> : () -> () loc("grammar.pbp":26:1)
      "pbp.apply"() <{gate = #qgate.kind<x>, states = "11", wires = #pbp.wires<0, 1, 4>}> : () -> () loc("grammar.pbp":26:19)
      "pbp.enter"() <{callee = "for[1,13](4,1)", wires = #pbp.runs<0:5>}> : () -> () loc("grammar.pbp":27:1)
      "pbp.enter"() <{callee = "phase(3)", wires = #pbp.runs<1:4>}> : () -> () loc("grammar.pbp":28:1)
      "pbp.enter"() <{callee = "within[1](4,1)", wires = #pbp.runs<0:5>}> : () -> () loc("grammar.pbp":29:1)
      "pbp.enter"() <{callee = "within[2](2,1)", wires = #pbp.runs<1:3, 4:5>}> : () -> () loc("grammar.pbp":29:25)
      "pbp.enter"() <{callee = "uncall(4)", wires = #pbp.runs<0:4>}> : () -> () loc("grammar.pbp":30:1)
    }) : () -> () loc("grammar.pbp":24:1)
  }) : () -> () loc("grammar.pbp":24:1)
}) : () -> () loc(unknown)
