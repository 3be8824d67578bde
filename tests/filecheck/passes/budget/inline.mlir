// RUN: pbp-opt %s --split-input-file -p 'qgate-recompute{ancillas=0}' | filecheck %s

// A gate runs once for each product of its flag.
qgate.circuit(q[%a, %b, %c, %r]) {
  %f = qgate.alloc
  %0 = qgate.compute x %f ctrl(%a, %b)
  %1 = qgate.compute x %f ctrl(not %a, not %b)
  %g = qgate.alloc
  %2 = qgate.compute x %g ctrl(%f, %c)
  qgate.gate t %r ctrl(%g)
  qgate.uncompute %2
  qgate.release %g
  qgate.uncompute %1
  qgate.uncompute %0
  qgate.release %f
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %r]) {
// CHECK-NEXT:   qgate.gate t %r ctrl(%a, %b, %c)
// CHECK-NEXT:   qgate.gate t %r ctrl(not %a, not %b, %c)
// CHECK-NEXT: }

// -----

// A flag that is tested open, or whose terms overlap, under a reflection.
qgate.circuit(q[%a, %b, %c, %r]) {
  %f = qgate.alloc
  %0 = qgate.compute x %f ctrl(%a, %b)
  %1 = qgate.compute x %f ctrl(%c)
  qgate.gate h %r ctrl(not %f)
  qgate.uncompute %1
  qgate.uncompute %0
  qgate.release %f
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %r]) {
// CHECK-NEXT:   qgate.gate h %r ctrl(%a, %b)
// CHECK-NEXT:   qgate.gate h %r ctrl(%c)
// CHECK-NEXT:   qgate.gate h %r
// CHECK-NEXT: }

// -----

// Another branch changes a control, and the product that tests it never holds there.
qgate.circuit(q[%a, %b, %c]) {
  %f = qgate.alloc
  %0 = qgate.compute x %f ctrl(%a, %b)
  %1 = qgate.compute x %f ctrl(not %a, %c)
  qgate.gate h %b ctrl(%f, not %a)
  qgate.uncompute %1
  qgate.uncompute %0
  qgate.release %f
}

// CHECK:      qgate.circuit(q[%a, %b, %c]) {
// CHECK-NEXT:   qgate.gate h %b ctrl(not %a, %c)
// CHECK-NEXT: }

// -----

// Diagonal gates on a flag and on its controls.
qgate.circuit(q[%a, %b]) {
  %f = qgate.alloc
  %0 = qgate.compute x %f ctrl(%a, not %b)
  qgate.gate s %f
  qgate.gate t %a ctrl(%f)
  qgate.gate t %b ctrl(%f)
  qgate.gate rz("0.3") %b ctrl(%f)
  qgate.uncompute %0
  qgate.release %f
  %g = qgate.alloc
  qgate.gate x %g
  qgate.gate t %g
  qgate.gate x %g
  qgate.release %g
}

// CHECK:      qgate.circuit(q[%a, %b]) {
// CHECK-NEXT:   qgate.gate s %a ctrl(not %b)
// CHECK-NEXT:   qgate.gate t %a ctrl(not %b)
// CHECK-NEXT:   qgate.gate ph("-3/20") %a ctrl(not %b)
// CHECK-NEXT:   qgate.gate gphase("pi/4")
// CHECK-NEXT: }
