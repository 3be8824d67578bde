// RUN: pbp-opt %s --split-input-file --qgate-cancel | filecheck %s

// CancelInverses, from the inside out and across gates that commute.
qgate.circuit(q[%a, %b, %c]) {
  qgate.gate h %b
  qgate.gate x %b ctrl(%a)
  qgate.gate t %a
  qgate.gate x %b ctrl(%c)
  qgate.gate x %b ctrl(%c)
  qgate.gate x %b ctrl(%a)
  qgate.gate h %b
}

// CHECK:      qgate.circuit(q[%a, %b, %c]) {
// CHECK-NEXT:   qgate.gate t %a
// CHECK-NEXT: }

// -----

// MergeRotations: a controlled phase is symmetric.
qgate.circuit(q[%a, %b]) {
  qgate.gate t %a
  qgate.gate x %b ctrl(%a)
  qgate.gate t %a
  qgate.gate ph("pi/8") %a ctrl(%b)
  qgate.gate ph("pi/4") %b ctrl(%a)
}

// CHECK:      qgate.circuit(q[%a, %b]) {
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT:   qgate.gate s %a
// CHECK-NEXT:   qgate.gate ph("3*pi/8") %b ctrl(%a)
// CHECK-NEXT: }

// -----

// DropIdentity: 2π is the period of ph, but not of ry.
qgate.circuit(q[%a, %b]) {
  qgate.gate ph("2*pi") %a
  qgate.gate ry("pi") %b ctrl(%a)
  qgate.gate ry("pi") %b ctrl(%a)
  qgate.gate rz("4*pi") %a
}

// CHECK:      qgate.circuit(q[%a, %b]) {
// CHECK-NEXT:   qgate.gate ry("2*pi") %b ctrl(%a)
// CHECK-NEXT: }

// -----

// A tiny rotation stays, keeps the H gates apart, and is not rounded away in a T.
qgate.circuit(q[%a]) {
  qgate.gate h %a
  qgate.gate ph("pi/2**2000") %a
  qgate.gate h %a
  qgate.gate t %a
  qgate.gate ph("pi/2**100") %a
}

// CHECK:      qgate.circuit(q[%a]) {
// CHECK-NEXT:   qgate.gate h %a
// CHECK-NEXT:   qgate.gate ph("pi/2**2000") %a
// CHECK-NEXT:   qgate.gate h %a
// CHECK-NEXT:   qgate.gate t %a
// CHECK-NEXT:   qgate.gate ph("pi/2**100") %a
// CHECK-NEXT: }

// -----

// MergeOppositeControls.
qgate.circuit(q[%a, %b, %c]) {
  qgate.gate h %c ctrl(%a, %b)
  qgate.gate h %c ctrl(not %b, %a)
}

// CHECK:      qgate.circuit(q[%a, %b, %c]) {
// CHECK-NEXT:   qgate.gate h %c ctrl(%a)
// CHECK-NEXT: }

// -----

// CancelComputes and DropUnusedAncilla.
qgate.circuit(q[%a, %b]) {
  %f = qgate.alloc
  %t = qgate.compute x %f ctrl(%a, %b)
  qgate.gate t %a
  qgate.uncompute %t
  qgate.release %f
}

// CHECK:      qgate.circuit(q[%a, %b]) {
// CHECK-NEXT:   qgate.gate t %a
// CHECK-NEXT: }

// -----

// CancelComputes keeps a result that is needed again.
qgate.circuit(q[%a, %b, %c, %d]) {
  %s = qgate.compute x %c ctrl(%a, %b)
  qgate.gate h %d ctrl(%c)
  qgate.uncompute %s
  %t = qgate.compute x %c ctrl(%a, %b)
  qgate.gate t %d ctrl(%c)
  qgate.uncompute %t
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %d]) {
// CHECK-NEXT:   %s = qgate.compute x %c ctrl(%a, %b)
// CHECK-NEXT:   qgate.gate h %d ctrl(%c)
// CHECK-NEXT:   qgate.gate t %d ctrl(%c)
// CHECK-NEXT:   qgate.uncompute %s
// CHECK-NEXT: }

// -----

// Nothing cancels across the target of a compute, on which its phase will depend.
qgate.circuit(q[%a, %b, %c]) {
  qgate.gate x %c
  %t = qgate.compute x %c ctrl(%a, %b)
  qgate.gate x %c
  qgate.gate x %c
  qgate.gate z %c
  qgate.uncompute %t
  qgate.gate x %c
}

// CHECK:      qgate.circuit(q[%a, %b, %c]) {
// CHECK-NEXT:   qgate.gate x %c
// CHECK-NEXT:   %t = qgate.compute x %c ctrl(%a, %b)
// CHECK-NEXT:   qgate.gate z %c
// CHECK-NEXT:   qgate.uncompute %t
// CHECK-NEXT:   qgate.gate x %c
// CHECK-NEXT: }

// -----

// Opaque gates commute with nothing.
qgate.circuit(q[%a]) {
  qgate.gate opaque("U") %a
  qgate.gate opaque("U") %a
}

// CHECK:      qgate.circuit(q[%a]) {
// CHECK-NEXT:   qgate.gate opaque("U") %a
// CHECK-NEXT:   qgate.gate opaque("U") %a
// CHECK-NEXT: }

// -----

// Nothing cancels across a measurement or a conditional gate, and neither of those cancels.
qgate.circuit(q[%a, %b]) {
  qgate.gate h %a
  %m = qgate.measure %a
  qgate.gate h %a
  qgate.gate h %b
  qgate.if %m x %b
  qgate.gate x %b
  qgate.if %m z %b
  qgate.gate x %b
}

// CHECK:      qgate.circuit(q[%a, %b]) {
// CHECK-NEXT:   qgate.gate h %a
// CHECK-NEXT:   %m = qgate.measure %a
// CHECK-NEXT:   qgate.gate h %a
// CHECK-NEXT:   qgate.gate h %b
// CHECK-NEXT:   qgate.if %m x %b
// CHECK-NEXT:   qgate.gate x %b
// CHECK-NEXT:   qgate.if %m z %b
// CHECK-NEXT:   qgate.gate x %b
// CHECK-NEXT: }

// -----

// Pairs whose controls come in another order make other promises, so they are not joined.
qgate.circuit(q[%a, %b, %c, %d]) {
  %s = qgate.compute x %c ctrl(%a, %b)
  qgate.gate h %d ctrl(%c)
  qgate.uncompute %s
  %t = qgate.compute x %c ctrl(%b, %a)
  qgate.gate h %a ctrl(not %b)
  qgate.uncompute %t
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %d]) {
// CHECK:        qgate.uncompute %s
// CHECK-NEXT:   %t = qgate.compute x %c ctrl(%b, %a)

// -----

// Unlike a phase, rz tells its target from its control.
qgate.circuit(q[%a, %b]) {
  qgate.gate rz("pi/2") %a ctrl(%b)
  qgate.gate rz("pi/2") %b ctrl(%a)
}

// CHECK:      qgate.circuit(q[%a, %b]) {
// CHECK-NEXT:   qgate.gate rz("pi/2") %a ctrl(%b)
// CHECK-NEXT:   qgate.gate rz("pi/2") %b ctrl(%a)
// CHECK-NEXT: }

// -----

// DropUnusedAncilla.
qgate.circuit(q[%a]) {
  %f = qgate.alloc
  qgate.gate h %a
  qgate.release %f
}

// CHECK:      qgate.circuit(q[%a]) {
// CHECK-NEXT:   qgate.gate h %a
// CHECK-NEXT: }

// -----

// Opposite controls are not joined across another opaque gate.
qgate.circuit(q[%a, %b]) {
  qgate.gate opaque("U") %b ctrl(%a)
  qgate.gate opaque("V") %b
  qgate.gate opaque("U") %b ctrl(not %a)
}

// CHECK:      qgate.circuit(q[%a, %b]) {
// CHECK-NEXT:   qgate.gate opaque("U") %b ctrl(%a)
// CHECK-NEXT:   qgate.gate opaque("V") %b
// CHECK-NEXT:   qgate.gate opaque("U") %b ctrl(not %a)
// CHECK-NEXT: }

// -----

// A swap is the same gate whichever target comes first.
qgate.circuit(q[%a, %b, %c]) {
  qgate.gate swap %a, %b ctrl(%c)
  qgate.gate swap %b, %a ctrl(%c)
}

// CHECK:      qgate.circuit(q[%a, %b, %c]) {
// CHECK-NEXT: }
