// RUN: pbp-opt %s -t pbp-stats | filecheck %s

// A tiny rotation is neither Clifford nor T.
qgate.circuit(q[%a, %b, %c]) {
  qgate.gate h %a
  qgate.gate x %b ctrl(%a)
  qgate.gate x %c ctrl(%a, %b)
  qgate.gate s %b ctrl(%a)
  qgate.gate ry("0.5") %c ctrl(not %a)
  qgate.gate swap %a, %b
  qgate.gate ph("1e-30") %a
  qgate.gate rz("-3*pi/4") %b
  qgate.gate gphase("pi/8")
}

// CHECK:      {
// CHECK-NEXT:   "qubits": 3,
// CHECK-NEXT:   "ancillas": 0,
// CHECK-NEXT:   "gates": 8,
// CHECK-NEXT:   "depth": 7,
// CHECK-NEXT:   "cx": 1,
// CHECK-NEXT:   "toffoli": 1,
// CHECK-NEXT:   "t": 1,
// CHECK-NEXT:   "rotations": 3,
// CHECK-NEXT:   "by_kind": {
// CHECK-NEXT:     "ccx": 1,
// CHECK-NEXT:     "cry": 1,
// CHECK-NEXT:     "cs": 1,
// CHECK-NEXT:     "cx": 1,
// CHECK-NEXT:     "h": 1,
// CHECK-NEXT:     "ph": 1,
// CHECK-NEXT:     "rz": 1,
// CHECK-NEXT:     "swap": 1
// CHECK-NEXT:   },
// CHECK-NEXT:   "measurements": 0,
// CHECK-NEXT:   "t_depth": 1,
// CHECK-NEXT:   "inexact": {}
// CHECK-NEXT: }
