"builtin.module"() ({
  "qgate.circuit"() <{sym_name = "by hand", names = ["q", "\C3\A9 r"], sizes = array<i64: 4, 1>}> ({
  ^bb0(%q0: !qgate.qubit loc(unknown), %q1: !qgate.qubit loc(unknown), %q2: !qgate.qubit loc(unknown), %q3: !qgate.qubit loc(unknown), %0: !qgate.qubit loc(unknown)):
    "qgate.gate"(%0, %q3) <{gate = #qgate.kind<rz("-pi/8 + 1/2")>, states = "0"}> {note = 2 : i32} : (!qgate.qubit, !qgate.qubit) -> () loc("arith.mlir":25:5)
    "qgate.gate"(%q3) <{gate = #qgate.kind<ph("pi/2**2000")>, states = ""}> {note = 3 : i32} : (!qgate.qubit) -> () loc("arith.mlir":26:5)
    "qgate.gate"(%q0, %0, %q1, %q3) <{gate = #qgate.kind<swap>, states = "11"}> {note = 4 : i32} : (!qgate.qubit, !qgate.qubit, !qgate.qubit, !qgate.qubit) -> () loc("arith.mlir":39:9)
    "qgate.gate"(%0, %q3) <{gate = #qgate.kind<rz("-3*pi/16 + 1/2")>, states = "0"}> {note = 5 : i32} : (!qgate.qubit, !qgate.qubit) -> () loc("arith.mlir":25:5)
    "qgate.gate"(%q3) <{gate = #qgate.kind<ph("pi/2**2000")>, states = ""}> {note = 6 : i32} : (!qgate.qubit) -> () loc("arith.mlir":26:5)
    "qgate.gate"(%q1, %0, %q2, %q3) <{gate = #qgate.kind<swap>, states = "11"}> {note = 7 : i32} : (!qgate.qubit, !qgate.qubit, !qgate.qubit, !qgate.qubit) -> () loc("arith.mlir":39:9)
    "qgate.gate"(%0, %q3) <{gate = #qgate.kind<rz("-pi/4 + 1/2")>, states = "0"}> {note = 8 : i32} : (!qgate.qubit, !qgate.qubit) -> () loc("arith.mlir":25:5)
    "qgate.gate"(%q3) <{gate = #qgate.kind<ph("pi/2**2000")>, states = ""}> {note = 9 : i32} : (!qgate.qubit) -> () loc("arith.mlir":26:5)
    "qgate.gate"(%q3, %q2) <{gate = #qgate.kind<h>, states = "1"}> {note = 10 : i32} : (!qgate.qubit, !qgate.qubit) -> () loc("arith.mlir":47:7)
  }) {note = 1 : i32} : () -> () loc("arith.mlir":2:1)
}) {note = 0 : i32} : () -> () loc(unknown)
