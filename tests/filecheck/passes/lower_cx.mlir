// RUN: pbp-opt %s --split-input-file --qgate-lower=basis=cx | filecheck %s

// ExpandToffoli.
qgate.circuit(q[%a, %b, %t]) {
  qgate.gate x %t ctrl(%a, %b)
}

// CHECK:      qgate.circuit(q[%a, %b, %t]) {
// CHECK-NEXT:   qgate.gate h %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%b)
// CHECK-NEXT:   qgate.gate tdg %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%a)
// CHECK-NEXT:   qgate.gate t %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%b)
// CHECK-NEXT:   qgate.gate tdg %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%a)
// CHECK-NEXT:   qgate.gate t %t
// CHECK-NEXT:   qgate.gate h %t
// CHECK-NEXT:   qgate.gate t %b
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT:   qgate.gate tdg %b
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT:   qgate.gate t %a
// CHECK-NEXT: }

// -----

// RelativePhaseToffoli.
qgate.circuit(q[%f, %s, %t]) {
  %r = qgate.compute x %t ctrl(%f, %s)
  qgate.gate z %t
  qgate.uncompute %r
}

// CHECK:      qgate.circuit(q[%f, %s, %t]) {
// CHECK-NEXT:   qgate.gate h %t
// CHECK-NEXT:   qgate.gate t %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%s)
// CHECK-NEXT:   qgate.gate tdg %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%f)
// CHECK-NEXT:   qgate.gate t %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%s)
// CHECK-NEXT:   qgate.gate tdg %t
// CHECK-NEXT:   qgate.gate h %t
// CHECK-NEXT:   qgate.gate z %t
// CHECK-NEXT:   qgate.gate h %t
// CHECK-NEXT:   qgate.gate t %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%s)
// CHECK-NEXT:   qgate.gate tdg %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%f)
// CHECK-NEXT:   qgate.gate t %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%s)
// CHECK-NEXT:   qgate.gate tdg %t
// CHECK-NEXT:   qgate.gate h %t
// CHECK-NEXT: }
