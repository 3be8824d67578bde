// RUN: pbp-opt %s --split-input-file -p 'qgate-limit-scratch{ancillas=1}' | filecheck %s

// The inputs that went into the ancilla hold the other ANDs.
qgate.circuit(q[%a, %b, %c, %d, %e, %f, %r]) {
  qgate.gate h %r ctrl(%a, not %b, %c, %d, %e, %f)
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %d, %e, %f, %r]) {
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%a, not %b)
// CHECK-NEXT:   %2 = qgate.compute x %a ctrl(%c, %d)
// CHECK-NEXT:   %3 = qgate.compute x %c ctrl(%e, %f)
// CHECK-NEXT:   %4 = qgate.compute x %b ctrl(not %a, not %c)
// CHECK-NEXT:   qgate.gate h %r ctrl(%0, %b)
// CHECK-NEXT:   qgate.uncompute %4
// CHECK-NEXT:   qgate.uncompute %3
// CHECK-NEXT:   qgate.uncompute %2
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.release %0
// CHECK-NEXT: }

// -----

// A pair keeps its ANDs until it is uncomputed only if it has an ancilla to spare.
qgate.circuit(q[%a, %b, %c, %d, %r]) {
  %f = qgate.alloc
  %0 = qgate.compute x %f ctrl(%a, %b, %c, %d)
  qgate.gate h %r ctrl(%f)
  qgate.uncompute %0
  qgate.release %f
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %d, %r]) {
// CHECK-NEXT:   %f = qgate.alloc
// CHECK-NEXT:   %0 = qgate.compute x %r ctrl(%a, %b)
// CHECK-NEXT:   %1 = qgate.compute x %a ctrl(%c, %d)
// CHECK-NEXT:   qgate.gate x %f ctrl(%r, not %a)
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT:   %2 = qgate.compute x %a ctrl(%c, %d)
// CHECK-NEXT:   qgate.gate x %f ctrl(%r, not %a)
// CHECK-NEXT:   qgate.uncompute %2
// CHECK-NEXT:   qgate.gate h %r ctrl(%f)
// CHECK-NEXT:   %3 = qgate.compute x %r ctrl(%a, %b)
// CHECK-NEXT:   %4 = qgate.compute x %a ctrl(%c, %d)
// CHECK-NEXT:   qgate.gate x %f ctrl(%r, not %a)
// CHECK-NEXT:   qgate.uncompute %4
// CHECK-NEXT:   qgate.uncompute %3
// CHECK-NEXT:   %5 = qgate.compute x %a ctrl(%c, %d)
// CHECK-NEXT:   qgate.gate x %f ctrl(%r, not %a)
// CHECK-NEXT:   qgate.uncompute %5
// CHECK-NEXT:   qgate.release %f
// CHECK-NEXT: }

// -----

// An ancilla that is clean for a while serves as scratch.
qgate.circuit(q[%a, %b, %c, %r]) {
  %f = qgate.alloc
  qgate.gate x %r ctrl(%a, %b, %c)
  %0 = qgate.compute x %f ctrl(%a)
  qgate.gate t %r ctrl(%f)
  qgate.uncompute %0
  qgate.release %f
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %r]) {
// CHECK-NEXT:   %f = qgate.alloc
// CHECK-NEXT:   %0 = qgate.compute x %f ctrl(%a, %b)
// CHECK-NEXT:   qgate.gate x %r ctrl(%c, %f)
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT:   %1 = qgate.compute x %f ctrl(%a)
// CHECK-NEXT:   qgate.gate t %r ctrl(%f)
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.release %f
// CHECK-NEXT: }
