// RUN: pbp-opt %s --split-input-file -p 'qgate-recompute{ancillas=2}' | filecheck %s

// A control changes under a flag that is proved to exclude the parent of %g, so none is pinned.
qgate.circuit(q[%a, %b, %c, %d, %r]) {
  %e = qgate.alloc
  %0 = qgate.compute x %e ctrl(%a, %b)
  %f = qgate.alloc
  %1 = qgate.compute x %f ctrl(%a, not %b)
  %g = qgate.alloc
  %2 = qgate.compute x %g ctrl(%e, %c)
  %h = qgate.alloc
  %3 = qgate.compute x %h ctrl(%f, %d)
  qgate.gate h %c ctrl(%h)
  qgate.gate t %r ctrl(%g)
  qgate.uncompute %3
  qgate.release %h
  qgate.uncompute %2
  qgate.release %g
  qgate.uncompute %1
  qgate.release %f
  qgate.uncompute %0
  qgate.release %e
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %d, %r]) {
// CHECK-NEXT:   qgate.gate h %c ctrl(%a, not %b, %d)
// CHECK-NEXT:   qgate.gate t %r ctrl(%a, %b, %c)
// CHECK-NEXT: }

// -----

// The second X on %e does not undo the first, so nothing is known of %e, and %f is pinned.
qgate.circuit(q[%a, %b, %c, %r]) {
  %e = qgate.alloc
  qgate.gate x %e ctrl(%a)
  qgate.gate x %a
  qgate.gate x %e ctrl(%a)
  %f = qgate.alloc
  %0 = qgate.compute x %f ctrl(%e, %b)
  %g = qgate.alloc
  %1 = qgate.compute x %g ctrl(%c, %r)
  qgate.gate x %b ctrl(%c)
  qgate.gate t %r ctrl(%f)
  qgate.gate t %a ctrl(%g)
  qgate.gate x %b ctrl(%c)
  qgate.uncompute %1
  qgate.release %g
  qgate.uncompute %0
  qgate.release %f
  qgate.gate x %e
  qgate.release %e
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %r]) {
// CHECK-NEXT:   %e = qgate.alloc
// CHECK-NEXT:   qgate.gate x %e ctrl(%a)
// CHECK-NEXT:   qgate.gate x %a
// CHECK-NEXT:   qgate.gate x %e ctrl(%a)
// CHECK-NEXT:   %f = qgate.alloc
// CHECK-NEXT:   %0 = qgate.compute x %f ctrl(%e, %b)
// CHECK-NEXT:   qgate.gate x %b ctrl(%c)
// CHECK-NEXT:   qgate.gate t %r ctrl(%f)
// CHECK-NEXT:   qgate.gate t %a ctrl(%c, %r)
// CHECK-NEXT:   qgate.gate x %b ctrl(%c)
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT:   qgate.release %f
// CHECK-NEXT:   qgate.gate x %e
// CHECK-NEXT:   qgate.release %e
// CHECK-NEXT: }

// -----

// Once %e is pinned its terms are not watched, so they prove nothing, and %f is pinned too.
qgate.circuit(q[%a, %b, %c, %r]) {
  %e = qgate.alloc
  %0 = qgate.compute x %e ctrl(%a)
  %f = qgate.alloc
  %1 = qgate.compute x %f ctrl(%e, %b)
  %g = qgate.alloc
  %2 = qgate.compute x %g ctrl(%c, %r)
  qgate.gate rz("0.3") %e
  qgate.gate x %a
  qgate.gate x %b ctrl(not %a)
  qgate.gate t %r ctrl(%f)
  qgate.gate t %c ctrl(%g)
  qgate.gate x %b ctrl(not %a)
  qgate.gate x %a
  qgate.uncompute %2
  qgate.release %g
  qgate.uncompute %1
  qgate.release %f
  qgate.uncompute %0
  qgate.release %e
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %r]) {
// CHECK-NEXT:   %e = qgate.alloc
// CHECK-NEXT:   %0 = qgate.compute x %e ctrl(%a)
// CHECK-NEXT:   %f = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %f ctrl(%e, %b)
// CHECK-NEXT:   qgate.gate rz("3/10") %e
// CHECK-NEXT:   qgate.gate x %a
// CHECK-NEXT:   qgate.gate x %b ctrl(not %a)
// CHECK-NEXT:   qgate.gate t %r ctrl(%f)
// CHECK-NEXT:   qgate.gate t %r ctrl(%c)
// CHECK-NEXT:   qgate.gate x %b ctrl(not %a)
// CHECK-NEXT:   qgate.gate x %a
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.release %f
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT:   qgate.release %e
// CHECK-NEXT: }

// -----

// %f outlives the value of %e that it tests.
qgate.circuit(q[%a, %b, %c, %r]) {
  %z = qgate.alloc
  %e = qgate.alloc
  qgate.gate x %e ctrl(%a)
  %f = qgate.alloc
  %0 = qgate.compute x %f ctrl(%z, %e)
  %1 = qgate.compute x %f ctrl(%b, %c)
  qgate.gate x %e ctrl(%a)
  %g = qgate.alloc
  %2 = qgate.compute x %g ctrl(%a, %b)
  qgate.gate h %r ctrl(%f, %g)
  qgate.uncompute %2
  qgate.release %g
  qgate.uncompute %1
  qgate.uncompute %0
  qgate.release %f
  qgate.release %e
  qgate.release %z
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %r]) {
// CHECK-NEXT:   %f = qgate.alloc
// CHECK-NEXT:   %0 = qgate.compute x %f ctrl(%b, %c)
// CHECK-NEXT:   qgate.gate h %r ctrl(%f, %a, %b)
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT:   qgate.release %f
// CHECK-NEXT: }
