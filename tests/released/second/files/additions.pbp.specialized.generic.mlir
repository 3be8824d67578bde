"builtin.module"() ({
  "pbp.specialized"() <{names = ["q", "r"], sizes = array<i64: 4, 1>}> ({
    "pbp.instance"() <{sym_name = "climb[5,table1](4)", size = #builtin.int<4>, family = #builtin.int<1>}> ({
    ^bb0:
    }) : () -> ()
    "pbp.instance"() <{sym_name = "climb[4,table1](4)", size = #builtin.int<4>, family = #builtin.int<1>}> ({
      "pbp.apply"() <{gate = #qgate.kind<ph("403842010663275/2**47")>, states = "", wires = #pbp.wires<3>}> : () -> ()
      "pbp.enter"() <{callee = "climb[5,table1](4)", wires = #pbp.runs<0:4>}> : () -> ()
    }) : () -> ()
    "pbp.instance"() <{sym_name = "climb[3,table1](4)", size = #builtin.int<4>, family = #builtin.int<1>}> ({
      "pbp.apply"() <{gate = #qgate.kind<ph("5297979566581465/2**52")>, states = "", wires = #pbp.wires<2>}> : () -> ()
      "pbp.enter"() <{callee = "climb[4,table1](4)", wires = #pbp.runs<0:4>}> : () -> ()
    }) : () -> ()
    "pbp.instance"() <{sym_name = "climb[2,table1](4)", size = #builtin.int<4>, family = #builtin.int<1>}> ({
      "pbp.apply"() <{gate = #qgate.kind<ph("-2414668797300881/2**53")>, states = "", wires = #pbp.wires<1>}> : () -> ()
      "pbp.enter"() <{callee = "climb[3,table1](4)", wires = #pbp.runs<0:4>}> : () -> ()
    }) : () -> ()
    "pbp.instance"() <{sym_name = "climb[1,table1](4)", size = #builtin.int<4>, family = #builtin.int<1>}> ({
      "pbp.apply"() <{gate = #qgate.kind<ph("pi/4 + 6560688574270603/2**54")>, states = "", wires = #pbp.wires<0>}> : () -> ()
      "pbp.enter"() <{callee = "climb[2,table1](4)", wires = #pbp.runs<0:4>}> : () -> ()
    }) : () -> ()
    "pbp.instance"() <{sym_name = "climb[4,table2](3)^-1", size = #builtin.int<3>, family = #builtin.int<1>}> ({
    ^bb0:
    }) : () -> ()
    "pbp.instance"() <{sym_name = "climb[3,table2](3)^-1", size = #builtin.int<3>, family = #builtin.int<1>}> ({
      "pbp.enter"() <{callee = "climb[4,table2](3)^-1", wires = #pbp.runs<0:3>}> : () -> ()
      "pbp.apply"() <{gate = #qgate.kind<ph("7418439376319053/2**53")>, states = "", wires = #pbp.wires<2>}> : () -> ()
    }) : () -> ()
    "pbp.instance"() <{sym_name = "climb[2,table2](3)^-1", size = #builtin.int<3>, family = #builtin.int<1>}> ({
      "pbp.enter"() <{callee = "climb[3,table2](3)^-1", wires = #pbp.runs<0:3>}> : () -> ()
      "pbp.apply"() <{gate = #qgate.kind<ph("5792368517828753/2**53")>, states = "", wires = #pbp.wires<1>}> : () -> ()
    }) : () -> ()
    "pbp.instance"() <{sym_name = "climb[3,table3](2)", size = #builtin.int<2>, family = #builtin.int<1>}> ({
    ^bb0:
    }) : () -> ()
    "pbp.instance"() <{sym_name = "climb[2,table3](2)", size = #builtin.int<2>, family = #builtin.int<1>}> ({
      "pbp.apply"() <{gate = #qgate.kind<ph("1256458083721975/2**49")>, states = "", wires = #pbp.wires<1>}> : () -> ()
      "pbp.enter"() <{callee = "climb[3,table3](2)", wires = #pbp.runs<0:2>}> : () -> ()
    }) : () -> ()
    "pbp.instance"() <{sym_name = "climb[1,table3](2)", size = #builtin.int<2>, family = #builtin.int<1>}> ({
      "pbp.apply"() <{gate = #qgate.kind<ph("pi/4 + 7783943914505797/2**53")>, states = "", wires = #pbp.wires<0>}> : () -> ()
      "pbp.enter"() <{callee = "climb[2,table3](2)", wires = #pbp.runs<0:2>}> : () -> ()
    }) : () -> ()
    "pbp.instance"() <{sym_name = "parts._tilt[0.628318530718](1)", size = #builtin.int<1>, family = #builtin.int<2>}> ({
      "pbp.apply"() <{gate = #qgate.kind<ry("pi/5")>, states = "", wires = #pbp.wires<0>}> : () -> ()
    }) : () -> ()
    "pbp.instance"() <{sym_name = "parts.tilt(1)", size = #builtin.int<1>, family = #builtin.int<3>}> ({
      "pbp.enter"() <{callee = "parts._tilt[0.628318530718](1)", wires = #pbp.runs<0:1>}> : () -> ()
    }) : () -> ()
    "pbp.instance"() <{sym_name = "mark(4,1)", size = #builtin.int<5>, family = #builtin.int<0>}> ({
      "pbp.within"() <{scratch = #builtin.int<2>}> ({
        "pbp.apply"() <{gate = #qgate.kind<x>, states = "11", wires = #pbp.wires<0, 1, 5>}> : () -> ()
        "pbp.branch"() <{wires = #pbp.wires<5, 2>, labels = #pbp.labels<"10">}> ({
          "pbp.apply"() <{gate = #qgate.kind<x>, states = "", wires = #pbp.wires<6>}> : () -> ()
        }) : () -> ()
      }, {
        "pbp.branch"() <{wires = #pbp.wires<6>, labels = #pbp.labels<"1">}> ({
          "pbp.apply"() <{gate = #qgate.kind<rx("9/4")>, states = "", wires = #pbp.wires<4>}> : () -> ()
          "pbp.apply"() <{gate = #qgate.kind<gphase("2477470606492561/2**52")>, states = "", wires = #pbp.wires<>}> : () -> ()
        }) : () -> ()
      }) : () -> ()
    }) : () -> ()
    "pbp.instance"() <{sym_name = "main", size = #builtin.int<5>, family = #builtin.int<4>}> ({
      "pbp.apply"() <{gate = #qgate.kind<h>, states = "", wires = #pbp.wires<0>}> : () -> ()
      "pbp.apply"() <{gate = #qgate.kind<h>, states = "", wires = #pbp.wires<1>}> : () -> ()
      "pbp.apply"() <{gate = #qgate.kind<ry("pi/6 + 7870407709982677/2**52")>, states = "", wires = #pbp.wires<3>}> : () -> ()
      "pbp.apply"() <{gate = #qgate.kind<ry("pi/6 + 6572330451923927/2**52")>, states = "", wires = #pbp.wires<1>}> : () -> ()
      "pbp.apply"() <{gate = #qgate.kind<rz("1/3")>, states = "", wires = #pbp.wires<0>}> : () -> ()
      "pbp.apply"() <{gate = #qgate.kind<rz("4/3")>, states = "", wires = #pbp.wires<2>}> : () -> ()
      "pbp.branch"() <{wires = #pbp.wires<0, 1>, labels = #pbp.labels<"00", "01", "10", "11">}> ({
        "pbp.apply"() <{gate = #qgate.kind<ry("1")>, states = "", wires = #pbp.wires<4>}> : () -> ()
      }, {
        "pbp.apply"() <{gate = #qgate.kind<ry("1/3")>, states = "", wires = #pbp.wires<4>}> : () -> ()
      }, {
        "pbp.apply"() <{gate = #qgate.kind<ry("2/3")>, states = "", wires = #pbp.wires<4>}> : () -> ()
      }, {
        "pbp.apply"() <{gate = #qgate.kind<ry("1")>, states = "", wires = #pbp.wires<4>}> : () -> ()
      }) : () -> ()
      "pbp.branch"() <{wires = #pbp.wires<2, 3>, labels = #pbp.labels<"00", "01", "10", "11">}> ({
        "pbp.apply"() <{gate = #qgate.kind<h>, states = "", wires = #pbp.wires<4>}> : () -> ()
      }, {
        "pbp.apply"() <{gate = #qgate.kind<gphase("5")>, states = "", wires = #pbp.wires<>}> : () -> ()
      }, {
        "pbp.apply"() <{gate = #qgate.kind<gphase("5")>, states = "", wires = #pbp.wires<>}> : () -> ()
      }, {
        "pbp.apply"() <{gate = #qgate.kind<h>, states = "", wires = #pbp.wires<4>}> : () -> ()
      }) : () -> ()
      "pbp.enter"() <{callee = "climb[1,table1](4)", wires = #pbp.runs<0:4>}> : () -> ()
      "pbp.enter"() <{callee = "climb[2,table2](3)^-1", wires = #pbp.runs<1:4>}> : () -> ()
      "pbp.enter"() <{callee = "climb[1,table3](2)", wires = #pbp.runs<0:2>}> : () -> ()
      "pbp.enter"() <{callee = "parts.tilt(1)", wires = #pbp.runs<2:3>}> : () -> ()
      "pbp.enter"() <{callee = "mark(4,1)", wires = #pbp.runs<0:5>}> : () -> ()
      "pbp.within"() <{scratch = #builtin.int<0>}> ({
        "pbp.apply"() <{gate = #qgate.kind<h>, states = "", wires = #pbp.wires<0>}> : () -> ()
        "pbp.apply"() <{gate = #qgate.kind<t>, states = "", wires = #pbp.wires<1>}> : () -> ()
      }, {
        "pbp.apply"() <{gate = #qgate.kind<x>, states = "1", wires = #pbp.wires<0, 1>}> : () -> ()
      }) : () -> ()
    }) : () -> ()
  }) : () -> ()
}) : () -> ()

