// RUN: pbp-opt %s --split-input-file -p 'qgate-recompute{ancillas=2}' | filecheck %s

// %f is computed twice, so that %h can have its qubit.
qgate.circuit(q[%a, %b, %c, %d, %e, %r, %s]) {
  %f = qgate.alloc
  %0 = qgate.compute x %f ctrl(%a, %b)
  %1 = qgate.compute x %f ctrl(%c, %d)
  qgate.gate h %s ctrl(%f)
  %g = qgate.alloc
  %2 = qgate.compute x %g ctrl(%f, %c)
  %3 = qgate.compute x %g ctrl(%f, %d)
  %4 = qgate.compute x %g ctrl(%a, %e)
  %h = qgate.alloc
  %5 = qgate.compute x %h ctrl(%g, %a)
  %6 = qgate.compute x %h ctrl(%g, %b)
  %7 = qgate.compute x %h ctrl(%c, %e)
  qgate.gate t %r ctrl(%h)
  qgate.gate h %r ctrl(%h)
  qgate.uncompute %7
  qgate.uncompute %6
  qgate.uncompute %5
  qgate.release %h
  qgate.uncompute %4
  qgate.uncompute %3
  qgate.uncompute %2
  qgate.release %g
  qgate.gate t %s ctrl(%f)
  qgate.uncompute %1
  qgate.uncompute %0
  qgate.release %f
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %d, %e, %r, %s]) {
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%a, %b)
// CHECK-NEXT:   %2 = qgate.compute x %0 ctrl(%c, %d)
// CHECK-NEXT:   qgate.gate h %s ctrl(%0)
// CHECK-NEXT:   %3 = qgate.alloc
// CHECK-NEXT:   %4 = qgate.compute x %3 ctrl(%0, %c)
// CHECK-NEXT:   %5 = qgate.compute x %3 ctrl(%0, %d)
// CHECK-NEXT:   %6 = qgate.compute x %3 ctrl(%a, %e)
// CHECK-NEXT:   qgate.uncompute %2
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   %7 = qgate.compute x %0 ctrl(%3, %a)
// CHECK-NEXT:   %8 = qgate.compute x %0 ctrl(%3, %b)
// CHECK-NEXT:   %9 = qgate.compute x %0 ctrl(%c, %e)
// CHECK-NEXT:   qgate.gate t %r ctrl(%0)
// CHECK-NEXT:   qgate.gate h %r ctrl(%0)
// CHECK-NEXT:   qgate.uncompute %9
// CHECK-NEXT:   qgate.uncompute %8
// CHECK-NEXT:   qgate.uncompute %7
// CHECK-NEXT:   %10 = qgate.compute x %0 ctrl(%a, %b)
// CHECK-NEXT:   %11 = qgate.compute x %0 ctrl(%c, %d)
// CHECK-NEXT:   qgate.uncompute %6
// CHECK-NEXT:   qgate.uncompute %5
// CHECK-NEXT:   qgate.uncompute %4
// CHECK-NEXT:   qgate.release %3
// CHECK-NEXT:   qgate.gate t %s ctrl(%0)
// CHECK-NEXT:   qgate.uncompute %11
// CHECK-NEXT:   qgate.uncompute %10
// CHECK-NEXT:   qgate.release %0
// CHECK-NEXT: }

// -----

// A swap moves a control of %f where it holds, so %f keeps its ancilla.
qgate.circuit(q[%a, %b, %c, %d, %r]) {
  %f = qgate.alloc
  %0 = qgate.compute x %f ctrl(%a, %b)
  qgate.gate swap %b, %c
  %g = qgate.alloc
  %1 = qgate.compute x %g ctrl(%f, %c)
  %h = qgate.alloc
  %2 = qgate.compute x %h ctrl(%g, %d)
  qgate.gate h %r ctrl(%h)
  qgate.uncompute %2
  qgate.release %h
  qgate.uncompute %1
  qgate.release %g
  qgate.gate swap %b, %c
  qgate.uncompute %0
  qgate.release %f
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %d, %r]) {
// CHECK-NEXT:   %f = qgate.alloc
// CHECK-NEXT:   %0 = qgate.compute x %f ctrl(%a, %b)
// CHECK-NEXT:   qgate.gate swap %b, %c
// CHECK-NEXT:   qgate.gate h %r ctrl(%f, %c, %d)
// CHECK-NEXT:   qgate.gate swap %b, %c
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT:   qgate.release %f
// CHECK-NEXT: }
