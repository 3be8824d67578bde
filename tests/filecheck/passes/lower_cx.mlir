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

// -----

// AndOnCleanAncilla, and a conditional CZ, which is in the basis.
qgate.circuit(q[%a, %b]) {
  %f = qgate.alloc
  qgate.gate x %f ctrl(%a, %b)
  qgate.gate h %f
  %m = qgate.measure %f
  qgate.if %m z %b ctrl(%a)
  qgate.if %m x %f
  qgate.release %f
}

// CHECK:      qgate.circuit(q[%a, %b]) {
// CHECK-NEXT:   %f = qgate.alloc
// CHECK-NEXT:   qgate.gate h %f
// CHECK-NEXT:   qgate.gate t %f
// CHECK-NEXT:   qgate.gate x %f ctrl(%b)
// CHECK-NEXT:   qgate.gate tdg %f
// CHECK-NEXT:   qgate.gate x %f ctrl(%a)
// CHECK-NEXT:   qgate.gate t %f
// CHECK-NEXT:   qgate.gate x %f ctrl(%b)
// CHECK-NEXT:   qgate.gate tdg %f
// CHECK-NEXT:   qgate.gate h %f
// CHECK-NEXT:   qgate.gate sdg %f
// CHECK-NEXT:   qgate.gate h %f
// CHECK-NEXT:   %m = qgate.measure %f
// CHECK-NEXT:   qgate.if %m z %b ctrl(%a)
// CHECK-NEXT:   qgate.if %m x %f
// CHECK-NEXT:   qgate.release %f
// CHECK-NEXT: }

// -----

// ForgetPair.
qgate.circuit(q[%a, %t]) {
  %r = qgate.compute x %t ctrl(%a)
  qgate.gate z %t
  qgate.uncompute %r
}

// CHECK:      qgate.circuit(q[%a, %t]) {
// CHECK-NEXT:   qgate.gate x %t ctrl(%a)
// CHECK-NEXT:   qgate.gate z %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%a)
// CHECK-NEXT: }
