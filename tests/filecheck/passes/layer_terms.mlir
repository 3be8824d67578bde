// RUN: pbp-opt %s --qgate-layer-terms | filecheck %s

// The third term of a chain runs beside the first.
qgate.circuit(q[%a, %b, %c, %d, %e]) {
  qgate.gate x %b ctrl(%a)
  qgate.gate rz("1") %b
  qgate.gate x %b ctrl(%a)
  %t = qgate.compute x %c ctrl(%b)
  qgate.gate rz("2") %c
  qgate.uncompute %t
  qgate.gate x %d ctrl(%c)
  qgate.gate rz("3") %d
  qgate.gate x %d ctrl(%c)
  qgate.gate x %e ctrl(%d)
  qgate.gate rz("4") %e
  qgate.gate x %e ctrl(%d)
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %d, %e]) {
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT:   qgate.gate rz("1") %b
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT:   qgate.gate x %d ctrl(%c)
// CHECK-NEXT:   qgate.gate rz("3") %d
// CHECK-NEXT:   qgate.gate x %d ctrl(%c)
// CHECK-NEXT:   %t = qgate.compute x %c ctrl(%b)
// CHECK-NEXT:   qgate.gate rz("2") %c
// CHECK-NEXT:   qgate.uncompute %t
// CHECK-NEXT:   qgate.gate x %e ctrl(%d)
// CHECK-NEXT:   qgate.gate rz("4") %e
// CHECK-NEXT:   qgate.gate x %e ctrl(%d)
// CHECK-NEXT: }
