// RUN: pbp-opt %s --split-input-file -p 'qgate-limit-scratch{ancillas=0}' | filecheck %s

// An idle qubit is borrowed in any state.
qgate.circuit(q[%a, %b, %c, %d, %idle, %r]) {
  qgate.gate y %r ctrl(%a, %b, not %c, %d)
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %d, %idle, %r]) {
// CHECK-NEXT:   %0 = qgate.compute x %idle ctrl(%a, %b)
// CHECK-NEXT:   %1 = qgate.compute x %a ctrl(not %c, %d)
// CHECK-NEXT:   qgate.gate y %r ctrl(%idle, not %a)
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT:   %2 = qgate.compute x %a ctrl(not %c, %d)
// CHECK-NEXT:   qgate.gate y %r ctrl(%idle, not %a)
// CHECK-NEXT:   qgate.uncompute %2
// CHECK-NEXT: }

// -----

// A rotation borrows its last control.
qgate.circuit(q[%a, %b, %r]) {
  qgate.gate rx("0.3") %r ctrl(%a, %b)
}

// CHECK:      qgate.circuit(q[%a, %b, %r]) {
// CHECK-NEXT:   qgate.gate rx("3/20") %r ctrl(%b)
// CHECK-NEXT:   qgate.gate z %r ctrl(%a)
// CHECK-NEXT:   qgate.gate rx("-3/20") %r ctrl(%b)
// CHECK-NEXT:   qgate.gate z %r ctrl(%a)
// CHECK-NEXT: }

// -----

// With no idle qubit, a phase is halved for each control.
qgate.circuit(q[%a, %b, %c, %r]) {
  qgate.gate x %r ctrl(%a, %b, %c)
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %r]) {
// CHECK-NEXT:   qgate.gate h %r
// CHECK-NEXT:   qgate.gate s %r ctrl(%c)
// CHECK-NEXT:   qgate.gate x %c ctrl(%a, %b)
// CHECK-NEXT:   qgate.gate sdg %r ctrl(%c)
// CHECK-NEXT:   qgate.gate x %c ctrl(%a, %b)
// CHECK-NEXT:   qgate.gate t %r ctrl(%b)
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT:   qgate.gate tdg %r ctrl(%b)
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT:   qgate.gate t %r ctrl(%a)
// CHECK-NEXT:   qgate.gate h %r
// CHECK-NEXT: }
