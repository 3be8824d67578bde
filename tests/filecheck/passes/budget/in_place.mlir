// RUN: pbp-opt %s --split-input-file -p 'qgate-levels-in-place' | filecheck %s

// A level that permutes its states.
qgate.circuit(q[%a, %b, %c, %r]) {
  %e = qgate.alloc
  %0 = qgate.compute x %e ctrl(%a, %b)
  %f = qgate.alloc
  %1 = qgate.compute x %f ctrl(%a, not %b)
  %g = qgate.alloc
  %2 = qgate.compute x %g ctrl(%e, not %c)
  %3 = qgate.compute x %g ctrl(%f, %c)
  %h = qgate.alloc
  %4 = qgate.compute x %h ctrl(%f, not %c)
  %5 = qgate.compute x %h ctrl(%e, %c)
  qgate.gate h %r ctrl(%g)
  qgate.gate t %r ctrl(%h)
  qgate.uncompute %5
  qgate.uncompute %4
  qgate.release %h
  qgate.uncompute %3
  qgate.uncompute %2
  qgate.release %g
  qgate.uncompute %1
  qgate.release %f
  qgate.uncompute %0
  qgate.release %e
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %r]) {
// CHECK-NEXT:   %e = qgate.alloc
// CHECK-NEXT:   %0 = qgate.compute swap %a, %e ctrl(%b)
// CHECK-NEXT:   %1 = qgate.compute swap %a, %e ctrl(%c)
// CHECK-NEXT:   qgate.gate h %r ctrl(%e)
// CHECK-NEXT:   qgate.gate t %r ctrl(%a)
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT:   qgate.release %e
// CHECK-NEXT: }

// -----

// A level that loses a state takes one ancilla.
qgate.circuit(q[%a, %b, %c, %r]) {
  %e = qgate.alloc
  %0 = qgate.compute x %e ctrl(%a, %b)
  %f = qgate.alloc
  %1 = qgate.compute x %f ctrl(%a, not %b)
  %g = qgate.alloc
  %2 = qgate.compute x %g ctrl(%e, not %c)
  %h = qgate.alloc
  %3 = qgate.compute x %h ctrl(%f, not %c)
  %4 = qgate.compute x %h ctrl(%e, %c)
  qgate.gate h %r ctrl(%g)
  qgate.gate t %r ctrl(%h)
  qgate.uncompute %4
  qgate.uncompute %3
  qgate.release %h
  qgate.uncompute %2
  qgate.release %g
  qgate.uncompute %1
  qgate.release %f
  qgate.uncompute %0
  qgate.release %e
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %r]) {
// CHECK-NEXT:   %e = qgate.alloc
// CHECK-NEXT:   %0 = qgate.compute swap %a, %e ctrl(%b)
// CHECK-NEXT:   %1 = qgate.alloc
// CHECK-NEXT:   %2 = qgate.compute swap %e, %a ctrl(%c)
// CHECK-NEXT:   %3 = qgate.compute swap %1, %e ctrl(%c)
// CHECK-NEXT:   qgate.gate h %r ctrl(%e)
// CHECK-NEXT:   qgate.gate t %r ctrl(%a)
// CHECK-NEXT:   qgate.uncompute %3
// CHECK-NEXT:   qgate.uncompute %2
// CHECK-NEXT:   qgate.release %1
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT:   qgate.release %e
// CHECK-NEXT: }

// -----

// States that join, always or for one value of the selector.
qgate.circuit(q[%a, %b, %c, %r]) {
  %d = qgate.alloc
  %0 = qgate.compute x %d ctrl(not %a, %b)
  %e = qgate.alloc
  %1 = qgate.compute x %e ctrl(%a, %b)
  %f = qgate.alloc
  %2 = qgate.compute x %f ctrl(%a, not %b)
  %g = qgate.alloc
  %3 = qgate.compute x %g ctrl(%d, not %c)
  %4 = qgate.compute x %g ctrl(%e, not %c)
  %5 = qgate.compute x %g ctrl(%f, not %c)
  %6 = qgate.compute x %g ctrl(%d, %c)
  %7 = qgate.compute x %g ctrl(%e, %c)
  %h = qgate.alloc
  %8 = qgate.compute x %h ctrl(%f, %c)
  qgate.gate h %r ctrl(%g)
  qgate.gate t %r ctrl(%h)
  qgate.uncompute %8
  qgate.release %h
  qgate.uncompute %7
  qgate.uncompute %6
  qgate.uncompute %5
  qgate.uncompute %4
  qgate.uncompute %3
  qgate.release %g
  qgate.uncompute %2
  qgate.release %f
  qgate.uncompute %1
  qgate.release %e
  qgate.uncompute %0
  qgate.release %d
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %r]) {
// CHECK-NEXT:   %d = qgate.alloc
// CHECK-NEXT:   %0 = qgate.compute x %d ctrl(not %a, %b)
// CHECK-NEXT:   %e = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute swap %a, %e ctrl(%b)
// CHECK-NEXT:   %h = qgate.alloc
// CHECK-NEXT:   %2 = qgate.compute x %d ctrl(%e)
// CHECK-NEXT:   %3 = qgate.compute x %d ctrl(%a, not %c)
// CHECK-NEXT:   %4 = qgate.compute swap %a, %h ctrl(%c)
// CHECK-NEXT:   qgate.gate h %r ctrl(%d)
// CHECK-NEXT:   qgate.gate t %r ctrl(%h)
// CHECK-NEXT:   qgate.uncompute %4
// CHECK-NEXT:   qgate.uncompute %3
// CHECK-NEXT:   qgate.uncompute %2
// CHECK-NEXT:   qgate.release %h
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.release %e
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT:   qgate.release %d
// CHECK-NEXT: }

// -----

// Two selectors.
qgate.circuit(q[%a, %b, %c, %d, %r]) {
  %e = qgate.alloc
  %0 = qgate.compute x %e ctrl(%a, %b)
  %f = qgate.alloc
  %1 = qgate.compute x %f ctrl(%a, not %b)
  %g = qgate.alloc
  %2 = qgate.compute x %g ctrl(%e, not %c, not %d)
  %3 = qgate.compute x %g ctrl(%f, %c, not %d)
  %4 = qgate.compute x %g ctrl(%f, not %c, %d)
  %h = qgate.alloc
  %5 = qgate.compute x %h ctrl(%f, not %c, not %d)
  %6 = qgate.compute x %h ctrl(%e, %c)
  %7 = qgate.compute x %h ctrl(%e, not %c, %d)
  qgate.gate h %r ctrl(%g)
  qgate.gate t %r ctrl(%h)
  qgate.uncompute %7
  qgate.uncompute %6
  qgate.uncompute %5
  qgate.release %h
  qgate.uncompute %4
  qgate.uncompute %3
  qgate.uncompute %2
  qgate.release %g
  qgate.uncompute %1
  qgate.release %f
  qgate.uncompute %0
  qgate.release %e
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %d, %r]) {
// CHECK-NEXT:   %e = qgate.alloc
// CHECK-NEXT:   %0 = qgate.compute swap %a, %e ctrl(%b)
// CHECK-NEXT:   %1 = qgate.alloc
// CHECK-NEXT:   %2 = qgate.compute swap %a, %e ctrl(%c)
// CHECK-NEXT:   %3 = qgate.compute swap %a, %e ctrl(%d)
// CHECK-NEXT:   %4 = qgate.compute swap %e, %a ctrl(%c, %d)
// CHECK-NEXT:   %5 = qgate.compute swap %1, %e ctrl(%c, %d)
// CHECK-NEXT:   qgate.gate h %r ctrl(%e)
// CHECK-NEXT:   qgate.gate t %r ctrl(%a)
// CHECK-NEXT:   qgate.uncompute %5
// CHECK-NEXT:   qgate.uncompute %4
// CHECK-NEXT:   qgate.uncompute %3
// CHECK-NEXT:   qgate.uncompute %2
// CHECK-NEXT:   qgate.release %1
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT:   qgate.release %e
// CHECK-NEXT: }

// -----

// A source is read while the level lives.
qgate.circuit(q[%a, %b, %c, %r]) {
  %e = qgate.alloc
  %0 = qgate.compute x %e ctrl(%a, %b)
  %f = qgate.alloc
  %1 = qgate.compute x %f ctrl(%a, not %b)
  %g = qgate.alloc
  %2 = qgate.compute x %g ctrl(%e, not %c)
  %3 = qgate.compute x %g ctrl(%f, %c)
  %h = qgate.alloc
  %4 = qgate.compute x %h ctrl(%f, not %c)
  %5 = qgate.compute x %h ctrl(%e, %c)
  qgate.gate h %r ctrl(%g)
  qgate.gate t %r ctrl(%e)
  qgate.uncompute %5
  qgate.uncompute %4
  qgate.release %h
  qgate.uncompute %3
  qgate.uncompute %2
  qgate.release %g
  qgate.uncompute %1
  qgate.release %f
  qgate.uncompute %0
  qgate.release %e
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %r]) {
// CHECK-NEXT:   %e = qgate.alloc
// CHECK-NEXT:   %0 = qgate.compute swap %a, %e ctrl(%b)
// CHECK-NEXT:   %g = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %g ctrl(%e, not %c)
// CHECK-NEXT:   %2 = qgate.compute x %g ctrl(%a, %c)
// CHECK-NEXT:   %h = qgate.alloc
// CHECK-NEXT:   %3 = qgate.compute x %h ctrl(%a, not %c)
// CHECK-NEXT:   %4 = qgate.compute x %h ctrl(%e, %c)
// CHECK-NEXT:   qgate.gate h %r ctrl(%g)
// CHECK-NEXT:   qgate.gate t %r ctrl(%e)
// CHECK-NEXT:   qgate.uncompute %4
// CHECK-NEXT:   qgate.uncompute %3
// CHECK-NEXT:   qgate.release %h
// CHECK-NEXT:   qgate.uncompute %2
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.release %g
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT:   qgate.release %e
// CHECK-NEXT: }

// -----

// A selector changes in another branch.
qgate.circuit(q[%a, %b, %c, %r]) {
  %e = qgate.alloc
  %0 = qgate.compute x %e ctrl(%a, %b)
  %f = qgate.alloc
  %1 = qgate.compute x %f ctrl(%a, not %b)
  %g = qgate.alloc
  %2 = qgate.compute x %g ctrl(%e, not %c)
  %3 = qgate.compute x %g ctrl(%f, %c)
  %h = qgate.alloc
  %4 = qgate.compute x %h ctrl(%f, not %c)
  %5 = qgate.compute x %h ctrl(%e, %c)
  qgate.gate h %r ctrl(%g)
  qgate.gate h %c ctrl(not %a)
  qgate.uncompute %5
  qgate.uncompute %4
  qgate.release %h
  qgate.uncompute %3
  qgate.uncompute %2
  qgate.release %g
  qgate.uncompute %1
  qgate.release %f
  qgate.uncompute %0
  qgate.release %e
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %r]) {
// CHECK-NEXT:   %e = qgate.alloc
// CHECK-NEXT:   %0 = qgate.compute x %e ctrl(%a, %b)
// CHECK-NEXT:   %f = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %f ctrl(%a, not %b)
// CHECK-NEXT:   %g = qgate.alloc
// CHECK-NEXT:   %2 = qgate.compute x %g ctrl(%e, not %c)
// CHECK-NEXT:   %3 = qgate.compute x %g ctrl(%f, %c)
// CHECK-NEXT:   %h = qgate.alloc
// CHECK-NEXT:   %4 = qgate.compute x %h ctrl(%f, not %c)
// CHECK-NEXT:   %5 = qgate.compute x %h ctrl(%e, %c)
// CHECK-NEXT:   qgate.gate h %r ctrl(%g)
// CHECK-NEXT:   qgate.gate h %c ctrl(not %a)
// CHECK-NEXT:   qgate.uncompute %5
// CHECK-NEXT:   qgate.uncompute %4
// CHECK-NEXT:   qgate.release %h
// CHECK-NEXT:   qgate.uncompute %3
// CHECK-NEXT:   qgate.uncompute %2
// CHECK-NEXT:   qgate.release %g
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.release %f
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT:   qgate.release %e
// CHECK-NEXT: }
