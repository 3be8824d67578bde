"builtin.module"() ({
  "pbp.specialized"() <{sym_name = "by hand", names = ["q", "\C3\A9 r"], sizes = array<i64: 4, 1>}> ({
    "pbp.instance"() <{sym_name = "f[1](2,1)", size = #builtin.int<3>, family = #builtin.int<0>}> ({
      "pbp.apply"() <{gate = #qgate.kind<rz("-pi/4 + 1/2")>, states = "0", wires = #pbp.wires<2, 1>}> {note = 3 : i32} : () -> () loc("arith.mlir":25:5)
      "pbp.apply"() <{gate = #qgate.kind<ph("pi/2**2000")>, states = "", wires = #pbp.wires<1>}> {note = 4 : i32} : () -> () loc("arith.mlir":26:5)
      "pbp.apply"() <{gate = #qgate.kind<h>, states = "1", wires = #pbp.wires<1, 0>}> {note = 5 : i32} : () -> () loc("arith.mlir":47:7)
      "pbp.branch"() <{wires = #pbp.wires<0>, labels = #pbp.labels<>}> {note = 6 : i32} : () -> () loc("arith.mlir":48:7)
    }) {note = 2 : i32} : () -> () loc("arith.mlir":3:3)
    "pbp.instance"() <{sym_name = "f[1](3,1)", size = #builtin.int<4>, family = #builtin.int<0>}> ({
      "pbp.apply"() <{gate = #qgate.kind<rz("-3*pi/16 + 1/2")>, states = "0", wires = #pbp.wires<3, 2>}> {note = 8 : i32} : () -> () loc("arith.mlir":25:5)
      "pbp.apply"() <{gate = #qgate.kind<ph("pi/2**2000")>, states = "", wires = #pbp.wires<2>}> {note = 9 : i32} : () -> () loc("arith.mlir":26:5)
      "pbp.branch"() <{wires = #pbp.wires<0>, labels = #pbp.labels<"0", "1">}> ({
        "pbp.enter"() <{callee = "f[1](2,1)", wires = #pbp.runs<1:4>}> {note = 11 : i32} : () -> () loc("arith.mlir":37:9)
      }, {
        "pbp.apply"() <{gate = #qgate.kind<swap>, states = "1", wires = #pbp.wires<3, 1, 2>}> {note = 12 : i32} : () -> () loc("arith.mlir":39:9)
        "pbp.enter"() <{callee = "f[1](2,1)", wires = #pbp.runs<1:4>}> {note = 13 : i32} : () -> () loc("arith.mlir":40:9)
      }) {note = 10 : i32} : () -> () loc("arith.mlir":36:7)
    }) {note = 7 : i32} : () -> () loc("arith.mlir":3:3)
    "pbp.instance"() <{sym_name = "f[1](4,1)", size = #builtin.int<5>, family = #builtin.int<0>}> ({
      "pbp.apply"() <{gate = #qgate.kind<rz("-pi/8 + 1/2")>, states = "0", wires = #pbp.wires<4, 3>}> {note = 15 : i32} : () -> () loc("arith.mlir":25:5)
      "pbp.apply"() <{gate = #qgate.kind<ph("pi/2**2000")>, states = "", wires = #pbp.wires<3>}> {note = 16 : i32} : () -> () loc("arith.mlir":26:5)
      "pbp.branch"() <{wires = #pbp.wires<0>, labels = #pbp.labels<"0", "1">}> ({
        "pbp.enter"() <{callee = "f[1](3,1)", wires = #pbp.runs<1:5>}> {note = 18 : i32} : () -> () loc("arith.mlir":37:9)
      }, {
        "pbp.apply"() <{gate = #qgate.kind<swap>, states = "1", wires = #pbp.wires<4, 1, 3>}> {note = 19 : i32} : () -> () loc("arith.mlir":39:9)
        "pbp.enter"() <{callee = "f[1](3,1)", wires = #pbp.runs<1:5>}> {note = 20 : i32} : () -> () loc("arith.mlir":40:9)
      }) {note = 17 : i32} : () -> () loc("arith.mlir":36:7)
    }) {note = 14 : i32} : () -> () loc("arith.mlir":3:3)
    "pbp.instance"() <{sym_name = "main", size = #builtin.int<5>, family = #builtin.int<1>}> ({
      "pbp.enter"() <{callee = "f[1](4,1)", wires = #pbp.runs<0:5>}> {note = 22 : i32} : () -> () loc("arith.mlir":53:5)
    }) {note = 21 : i32} : () -> () loc("arith.mlir":51:3)
  }) {note = 1 : i32} : () -> () loc("arith.mlir":2:1)
}) {note = 0 : i32} : () -> () loc(unknown)
