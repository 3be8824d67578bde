builtin.module attributes {note = 0 : i32} {
  qgate.circuit @"by hand"(q[%q0, %q1, %q2, %q3], "\C3\A9 r"[%0]) {
    qgate.gate rz("-pi/8 + 1/2") %q3 ctrl(not %0) attributes {note = 2 : i32} loc("arith.mlir":25:5)
    qgate.gate ph("pi/2**2000") %q3 attributes {note = 3 : i32} loc("arith.mlir":26:5)
    qgate.gate swap %q1, %q3 ctrl(%q0, %0) attributes {note = 4 : i32} loc("arith.mlir":39:9)
    qgate.gate rz("-3*pi/16 + 1/2") %q3 ctrl(not %0) attributes {note = 5 : i32} loc("arith.mlir":25:5)
    qgate.gate ph("pi/2**2000") %q3 attributes {note = 6 : i32} loc("arith.mlir":26:5)
    qgate.gate swap %q2, %q3 ctrl(%q1, %0) attributes {note = 7 : i32} loc("arith.mlir":39:9)
    qgate.gate rz("-pi/4 + 1/2") %q3 ctrl(not %0) attributes {note = 8 : i32} loc("arith.mlir":25:5)
    qgate.gate ph("pi/2**2000") %q3 attributes {note = 9 : i32} loc("arith.mlir":26:5)
    qgate.gate h %q2 ctrl(%q3) attributes {note = 10 : i32} loc("arith.mlir":47:7)
  } attributes {note = 1 : i32} loc("arith.mlir":2:1)
} loc(unknown)
