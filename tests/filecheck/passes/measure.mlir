// RUN: pbp-opt %s --split-input-file --qgate-measure | filecheck %s

// The last toggles of an ancilla become conditional Z gates on their controls.
qgate.circuit(q[%a, %b, %c, %t]) {
  %f = qgate.alloc
  %r = qgate.compute x %f ctrl(%a, not %b)
  qgate.gate x %f ctrl(%c)
  qgate.gate h %t ctrl(%f)
  qgate.gate x %f ctrl(%c)
  qgate.uncompute %r
  qgate.release %f
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %t]) {
// CHECK-NEXT:   %f = qgate.alloc
// CHECK-NEXT:   qgate.gate x %f ctrl(%a, not %b)
// CHECK-NEXT:   qgate.gate x %f ctrl(%c)
// CHECK-NEXT:   qgate.gate h %t ctrl(%f)
// CHECK-NEXT:   qgate.gate h %f
// CHECK-NEXT:   %0 = qgate.measure %f
// CHECK-NEXT:   qgate.if %0 x %f
// CHECK-NEXT:   qgate.release %f
// CHECK-NEXT:   qgate.if %0 z %b ctrl(%a)
// CHECK-NEXT:   qgate.if %0 z %c
// CHECK-NEXT:   qgate.if %0 z %a
// CHECK-NEXT: }

// -----

// A copy is not worth a measurement.
qgate.circuit(q[%a, %t]) {
  %f = qgate.alloc
  %r = qgate.compute x %f ctrl(%a)
  qgate.gate h %t ctrl(%f)
  qgate.uncompute %r
  qgate.release %f
}

// CHECK:      qgate.circuit(q[%a, %t]) {
// CHECK-NEXT:   %f = qgate.alloc
// CHECK-NEXT:   %r = qgate.compute x %f ctrl(%a)
// CHECK-NEXT:   qgate.gate h %t ctrl(%f)
// CHECK-NEXT:   qgate.uncompute %r

// -----

// Two Toffolis that share a control are one AND, which goes through an ancilla.
qgate.circuit(q[%u, %v, %s, %t]) {
  qgate.gate x %t ctrl(%u, not %s)
  qgate.gate x %t ctrl(%v, %s)
}

// CHECK:      qgate.circuit(q[%u, %v, %s, %t]) {
// CHECK-NEXT:   qgate.gate x %v ctrl(%u)
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   qgate.gate x %0 ctrl(%v, %s)
// CHECK-NEXT:   qgate.gate x %t ctrl(%0)
// CHECK-NEXT:   qgate.gate h %0
// CHECK-NEXT:   %1 = qgate.measure %0
// CHECK-NEXT:   qgate.if %1 x %0
// CHECK-NEXT:   qgate.if %1 z %s ctrl(%v)
// CHECK-NEXT:   qgate.release %0
// CHECK-NEXT:   qgate.gate x %v ctrl(%u)
// CHECK-NEXT:   qgate.gate x %t ctrl(%u)
// CHECK-NEXT: }
