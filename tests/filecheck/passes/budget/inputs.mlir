// RUN: pbp-opt %s --split-input-file -p 'qgate-borrow-inputs' | filecheck %s

// %t lives on %d. %c is tested after it took %t, so it is shifted at the start; %r at the end.
qgate.circuit(q[%a, %b, %c, %d, %r]) {
  %t = qgate.alloc
  %0 = qgate.compute x %t ctrl(%a, %b)
  qgate.gate x %c ctrl(%t)
  qgate.gate x %r ctrl(%a, %c)
  qgate.gate x %r ctrl(%d)
  qgate.uncompute %0
  qgate.release %t
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %d, %r]) {
// CHECK-NEXT:   qgate.gate x %c ctrl(%d)
// CHECK-NEXT:   %0 = qgate.compute x %d ctrl(%a, %b)
// CHECK-NEXT:   qgate.gate x %c ctrl(%d)
// CHECK-NEXT:   qgate.gate x %r ctrl(%a, %c)
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT:   qgate.gate x %r ctrl(%d)
// CHECK-NEXT: }

// -----

// %c is tested both with and without %t, so no shift suits it.
qgate.circuit(q[%a, %b, %c, %d, %r]) {
  %t = qgate.alloc
  %0 = qgate.compute x %t ctrl(%a, %b)
  qgate.gate h %r ctrl(%c)
  qgate.gate x %c ctrl(%t)
  qgate.gate h %r ctrl(%c)
  qgate.uncompute %0
  qgate.release %t
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %d, %r]) {
// CHECK-NEXT:   %t = qgate.alloc

// -----

// No input is idle, but %c is tested only in its sum with %t, which is what it will hold.
qgate.circuit(q[%a, %b, %c, %r]) {
  %t = qgate.alloc
  %0 = qgate.compute x %t ctrl(%a, %b)
  qgate.gate x %c ctrl(%t)
  qgate.gate h %r ctrl(%c)
  qgate.gate x %c ctrl(%t)
  qgate.uncompute %0
  qgate.release %t
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %r]) {
// CHECK-NEXT:   %0 = qgate.compute x %c ctrl(%a, %b)
// CHECK-NEXT:   qgate.gate h %r ctrl(%c)
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT: }
