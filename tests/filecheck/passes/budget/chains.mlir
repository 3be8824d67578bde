// RUN: pbp-opt %s --split-input-file -p 'qgate-fold-chains' | filecheck %s

// %f keeps its ancilla, %g needs no qubit, and %h and %i go to the inputs that %f tested.
qgate.circuit(q[%a, %b, %c, %d, %e, %r]) {
  %f = qgate.alloc
  %0 = qgate.compute x %f ctrl(%a, not %b)
  %g = qgate.alloc
  %1 = qgate.compute x %g ctrl(%f, %c)
  %h = qgate.alloc
  %2 = qgate.compute x %h ctrl(%g, %d)
  %i = qgate.alloc
  %3 = qgate.compute x %i ctrl(%h, %e)
  qgate.gate h %r ctrl(%i)
  qgate.uncompute %3
  qgate.release %i
  qgate.gate x %e ctrl(%h)
  qgate.uncompute %2
  qgate.release %h
  qgate.gate x %d ctrl(%g)
  qgate.uncompute %1
  qgate.release %g
  qgate.uncompute %0
  qgate.release %f
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %d, %e, %r]) {
// CHECK-NEXT:   %f = qgate.alloc
// CHECK-NEXT:   %0 = qgate.compute x %f ctrl(%a, not %b)
// CHECK-NEXT:   %1 = qgate.compute x %b ctrl(%c, %d)
// CHECK-NEXT:   %2 = qgate.compute x %a ctrl(%b, %e)
// CHECK-NEXT:   qgate.gate h %r ctrl(%f, not %a)
// CHECK-NEXT:   qgate.uncompute %2
// CHECK-NEXT:   qgate.gate x %e ctrl(%f, %b)
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.gate x %d ctrl(%f, %c)
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT:   qgate.release %f
// CHECK-NEXT: }

// -----

// %h has no host left, and frees those of %g for %i.
qgate.circuit(q[%a, %b, %c, %d, %e, %r]) {
  %f = qgate.alloc
  %0 = qgate.compute x %f ctrl(%a)
  %g = qgate.alloc
  %1 = qgate.compute x %g ctrl(%f, %b, %c)
  %h = qgate.alloc
  %2 = qgate.compute x %h ctrl(%g, %d)
  %i = qgate.alloc
  %3 = qgate.compute x %i ctrl(%h, %e, %r)
  qgate.gate s %d ctrl(%i)
  qgate.uncompute %3
  qgate.release %i
  qgate.uncompute %2
  qgate.release %h
  qgate.uncompute %1
  qgate.release %g
  qgate.uncompute %0
  qgate.release %f
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %d, %e, %r]) {
// CHECK-NEXT:   %f = qgate.alloc
// CHECK-NEXT:   %0 = qgate.compute x %f ctrl(%a)
// CHECK-NEXT:   %1 = qgate.compute x %a ctrl(%b, %c)
// CHECK-NEXT:   %h = qgate.alloc
// CHECK-NEXT:   %2 = qgate.compute x %h ctrl(%f, not %a, %d)
// CHECK-NEXT:   %3 = qgate.compute x %c ctrl(%e, %r)
// CHECK-NEXT:   qgate.gate s %d ctrl(%h, not %c)
// CHECK-NEXT:   qgate.uncompute %3
// CHECK-NEXT:   qgate.uncompute %2
// CHECK-NEXT:   qgate.release %h
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT:   qgate.release %f
// CHECK-NEXT: }

// -----

// The host is in use meanwhile.
qgate.circuit(q[%a, %b, %c, %d, %r]) {
  %f = qgate.alloc
  %0 = qgate.compute x %f ctrl(%a, %b)
  %g = qgate.alloc
  %1 = qgate.compute x %g ctrl(%f, %c, %d)
  qgate.gate h %r ctrl(%g)
  qgate.gate x %r ctrl(%b)
  qgate.uncompute %1
  qgate.release %g
  qgate.uncompute %0
  qgate.release %f
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %d, %r]) {
// CHECK-NEXT:   %f = qgate.alloc
// CHECK-NEXT:   %0 = qgate.compute x %f ctrl(%a, %b)
// CHECK-NEXT:   %g = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %g ctrl(%f, %c, %d)
// CHECK-NEXT:   qgate.gate h %r ctrl(%g)
// CHECK-NEXT:   qgate.gate x %r ctrl(%b)
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.release %g
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT:   qgate.release %f
// CHECK-NEXT: }

// -----

// Two flags cannot share a host.
qgate.circuit(q[%a, %b, %c, %d, %r]) {
  %f = qgate.alloc
  %0 = qgate.compute x %f ctrl(%a, %b)
  %g = qgate.alloc
  %1 = qgate.compute x %g ctrl(%f, %c, %d)
  %h = qgate.alloc
  %2 = qgate.compute x %h ctrl(%f, not %c, %d)
  qgate.gate h %r ctrl(%h)
  qgate.uncompute %2
  qgate.release %h
  qgate.gate s %r ctrl(%g)
  qgate.uncompute %1
  qgate.release %g
  qgate.uncompute %0
  qgate.release %f
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %d, %r]) {
// CHECK-NEXT:   %f = qgate.alloc
// CHECK-NEXT:   %0 = qgate.compute x %f ctrl(%a, %b)
// CHECK-NEXT:   %1 = qgate.compute x %b ctrl(%c, %d)
// CHECK-NEXT:   %h = qgate.alloc
// CHECK-NEXT:   %2 = qgate.compute x %h ctrl(%f, not %c, %d)
// CHECK-NEXT:   qgate.gate h %r ctrl(%h)
// CHECK-NEXT:   qgate.uncompute %2
// CHECK-NEXT:   qgate.release %h
// CHECK-NEXT:   qgate.gate s %r ctrl(%f, not %b)
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT:   qgate.release %f
// CHECK-NEXT: }
