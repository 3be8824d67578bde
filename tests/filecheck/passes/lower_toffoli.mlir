// RUN: pbp-opt %s --split-input-file --qgate-lower=basis=toffoli | filecheck %s

// ExpandSwap and CloseControls: the X of an open control lands on the control.
qgate.circuit(q[%c, %a, %b]) {
  qgate.gate swap %a, %b ctrl(not %c)
}

// CHECK:      qgate.circuit(q[%c, %a, %b]) {
// CHECK-NEXT:   qgate.gate x %a ctrl(%b)
// CHECK-NEXT:   qgate.gate x %c
// CHECK-NEXT:   qgate.gate x %b ctrl(%c, %a)
// CHECK-NEXT:   qgate.gate x %c
// CHECK-NEXT:   qgate.gate x %a ctrl(%b)
// CHECK-NEXT: }

// -----

// ReflectionToX.
qgate.circuit(q[%a, %b, %t]) {
  qgate.gate z %t ctrl(%a, %b)
  qgate.gate y %t ctrl(%a)
}

// CHECK:      qgate.circuit(q[%a, %b, %t]) {
// CHECK-NEXT:   qgate.gate h %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%a, %b)
// CHECK-NEXT:   qgate.gate h %t
// CHECK-NEXT:   qgate.gate sdg %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%a)
// CHECK-NEXT:   qgate.gate s %t
// CHECK-NEXT: }

// -----

// ReduceControls.
qgate.circuit(q[%a, %b, %c, %t]) {
  qgate.gate x %t ctrl(%a, %b, %c)
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %t]) {
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%a, %b)
// CHECK-NEXT:   qgate.gate x %t ctrl(%0, %c)
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.release %0
// CHECK-NEXT: }

// -----

// SplitRotation, and HalfTurnToPauli: rz("2*pi") is -I, which the control makes visible.
qgate.circuit(q[%c, %t]) {
  qgate.gate ph("pi/8") %t ctrl(%c)
  qgate.gate rz("2*pi") %t ctrl(%c)
  qgate.gate rx("pi") %t ctrl(%c)
}

// CHECK:      qgate.circuit(q[%c, %t]) {
// CHECK-NEXT:   qgate.gate ph("pi/16") %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%c)
// CHECK-NEXT:   qgate.gate ph("-pi/16") %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%c)
// CHECK-NEXT:   qgate.gate ph("pi/16") %c
// CHECK-NEXT:   qgate.gate z %c
// CHECK-NEXT:   qgate.gate x %t ctrl(%c)
// CHECK-NEXT:   qgate.gate sdg %c
// CHECK-NEXT: }

// -----

// NameCliffordT, which leaves an angle alone that is only close.
qgate.circuit(q[%a]) {
  qgate.gate ph("3*pi/4") %a
  qgate.gate rx("pi/2") %a
  qgate.gate ph("pi/4 + pi/2**60") %a
}

// CHECK:      qgate.circuit(q[%a]) {
// CHECK-NEXT:   qgate.gate s %a
// CHECK-NEXT:   qgate.gate t %a
// CHECK-NEXT:   qgate.gate h %a
// CHECK-NEXT:   qgate.gate s %a
// CHECK-NEXT:   qgate.gate h %a
// CHECK-NEXT:   qgate.gate gphase("-pi/4")
// CHECK-NEXT:   qgate.gate ph("288230376151711745*pi/2**60") %a
// CHECK-NEXT: }

// -----

// ReduceControls builds a tree, and keeps the last control out of it.
qgate.circuit(q[%a, %b, %c, %d, %e, %t]) {
  qgate.gate x %t ctrl(%a, %b, %c, %d, %e)
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %d, %e, %t]) {
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%a, %b)
// CHECK-NEXT:   %2 = qgate.alloc
// CHECK-NEXT:   %3 = qgate.compute x %2 ctrl(%c, %d)
// CHECK-NEXT:   %4 = qgate.alloc
// CHECK-NEXT:   %5 = qgate.compute x %4 ctrl(%0, %2)
// CHECK-NEXT:   qgate.gate x %t ctrl(%4, %e)

// -----

// The gates that replace a conditional gate take its condition.
qgate.circuit(q[%a, %b, %c]) {
  %m = qgate.measure %c
  qgate.if %m z %b ctrl(%a)
}

// CHECK:      qgate.circuit(q[%a, %b, %c]) {
// CHECK-NEXT:   %m = qgate.measure %c
// CHECK-NEXT:   qgate.if %m h %b
// CHECK-NEXT:   qgate.if %m x %b ctrl(%a)
// CHECK-NEXT:   qgate.if %m h %b
// CHECK-NEXT: }

// -----

// The ANDs of its controls come and go whatever the outcome.
qgate.circuit(q[%a, %b, %c, %t]) {
  %m = qgate.measure %t
  qgate.if %m x %t ctrl(%a, %b, %c)
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %t]) {
// CHECK-NEXT:   %m = qgate.measure %t
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%a, %b)
// CHECK-NEXT:   qgate.if %m x %t ctrl(%0, %c)
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.release %0
// CHECK-NEXT: }

// -----

// ForgetPair, on a pair that is too wide.
qgate.circuit(q[%a, %b, %c, %t]) {
  %r = qgate.compute x %t ctrl(%a, %b, %c)
  qgate.gate z %t
  qgate.uncompute %r
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %t]) {
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%a, %b)
// CHECK-NEXT:   qgate.gate x %t ctrl(%0, %c)
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.gate z %t
// CHECK-NEXT:   %2 = qgate.compute x %0 ctrl(%a, %b)
// CHECK-NEXT:   qgate.gate x %t ctrl(%0, %c)
// CHECK-NEXT:   qgate.uncompute %2
// CHECK-NEXT:   qgate.release %0
// CHECK-NEXT: }

// -----

// An AND on a clean ancilla stays a Toffoli.
qgate.circuit(q[%a, %b]) {
  %f = qgate.alloc
  qgate.gate x %f ctrl(%a, %b)
  qgate.gate z %f
  qgate.gate x %f ctrl(%a, %b)
  qgate.release %f
}

// CHECK:      qgate.circuit(q[%a, %b]) {
// CHECK-NEXT:   %f = qgate.alloc
// CHECK-NEXT:   qgate.gate x %f ctrl(%a, %b)
// CHECK-NEXT:   qgate.gate z %f
// CHECK-NEXT:   qgate.gate x %f ctrl(%a, %b)
// CHECK-NEXT:   qgate.release %f
// CHECK-NEXT: }

// -----

// ExpandSwap, on a pair.
qgate.circuit(q[%c, %d, %a, %b]) {
  %r = qgate.compute swap %a, %b ctrl(%c, %d)
  qgate.gate z %a
  qgate.uncompute %r
}

// CHECK:      qgate.circuit(q[%c, %d, %a, %b]) {
// CHECK-NEXT:   qgate.gate x %a ctrl(%b)
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%c, %d)
// CHECK-NEXT:   qgate.gate x %b ctrl(%0, %a)

// -----

// NameCliffordT writes no gate for whole turns.
qgate.circuit(q[%a]) {
  qgate.gate rx("2*pi") %a
  qgate.gate ry("4*pi") %a
}

// CHECK:      qgate.circuit(q[%a]) {
// CHECK-NEXT:   qgate.gate gphase("pi")
// CHECK-NEXT: }
