// RUN: pbp-opt %s --qgate-reuse-ancillas | filecheck %s

// It takes a released ancilla, but neither a live one nor an idle input.
qgate.circuit(q[%a, %idle]) {
  %f = qgate.alloc
  %g = qgate.alloc
  qgate.gate z %f ctrl(%a)
  qgate.release %f
  %h = qgate.alloc
  qgate.gate z %h ctrl(%g)
  %i = qgate.alloc
  qgate.gate z %i ctrl(%h)
  qgate.release %i
  qgate.release %h
  qgate.release %g
}

// CHECK:      qgate.circuit(q[%a, %idle]) {
// CHECK-NEXT:   %f = qgate.alloc
// CHECK-NEXT:   %g = qgate.alloc
// CHECK-NEXT:   qgate.gate z %f ctrl(%a)
// CHECK-NEXT:   qgate.gate z %f ctrl(%g)
// CHECK-NEXT:   %i = qgate.alloc
// CHECK-NEXT:   qgate.gate z %i ctrl(%f)
// CHECK-NEXT:   qgate.release %i
// CHECK-NEXT:   qgate.release %f
// CHECK-NEXT:   qgate.release %g
// CHECK-NEXT: }

// No ancilla passes from one circuit to the next, and a measured one is reused like any other.
qgate.circuit(q[%a]) {
  %f = qgate.alloc
  qgate.gate h %f
  %m = qgate.measure %f
  qgate.if %m x %f
  qgate.release %f
  %g = qgate.alloc
  qgate.if %m z %g ctrl(%a)
  qgate.release %g
}

// CHECK:      qgate.circuit(q[%a]) {
// CHECK-NEXT:   %f = qgate.alloc
// CHECK-NEXT:   qgate.gate h %f
// CHECK-NEXT:   %m = qgate.measure %f
// CHECK-NEXT:   qgate.if %m x %f
// CHECK-NEXT:   qgate.if %m z %f ctrl(%a)
// CHECK-NEXT:   qgate.release %f
// CHECK-NEXT: }
