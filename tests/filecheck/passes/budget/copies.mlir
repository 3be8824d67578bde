// RUN: pbp-opt %s --split-input-file -p 'qgate-coalesce-copies' | filecheck %s

// Two carries become the qubit that the first one copies.
qgate.circuit(q[%a, %b, %c, %d, %r]) {
  %t = qgate.alloc
  %0 = qgate.compute x %t ctrl(%a, %b)
  qgate.gate x %t ctrl(%c)
  %u = qgate.alloc
  %1 = qgate.compute x %u ctrl(%a, %d)
  qgate.gate x %u ctrl(%t)
  qgate.gate h %r ctrl(%u)
  qgate.gate x %u ctrl(%t)
  qgate.uncompute %1
  qgate.release %u
  qgate.gate x %t ctrl(%c)
  qgate.uncompute %0
  qgate.release %t
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %d, %r]) {
// CHECK-NEXT:   %0 = qgate.compute x %c ctrl(%a, %b)
// CHECK-NEXT:   %1 = qgate.compute x %c ctrl(%a, %d)
// CHECK-NEXT:   qgate.gate h %r ctrl(%c)
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT: }

// -----

// A negated copy, as a pair.
qgate.circuit(q[%a, %b, %c, %r]) {
  %t = qgate.alloc
  %0 = qgate.compute x %t ctrl(not %c)
  %1 = qgate.compute x %t ctrl(%a, %b)
  qgate.gate h %r ctrl(%t)
  qgate.uncompute %1
  qgate.uncompute %0
  qgate.release %t
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %r]) {
// CHECK-NEXT:   qgate.gate x %c
// CHECK-NEXT:   %0 = qgate.compute x %c ctrl(%a, %b)
// CHECK-NEXT:   qgate.gate h %r ctrl(%c)
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT:   qgate.gate x %c
// CHECK-NEXT: }

// -----

// The source is read while its copy lives.
qgate.circuit(q[%a, %b, %c, %r]) {
  %t = qgate.alloc
  %0 = qgate.compute x %t ctrl(%c)
  %1 = qgate.compute x %t ctrl(%a, %b)
  qgate.gate h %r ctrl(%t)
  qgate.gate h %r ctrl(%c)
  qgate.uncompute %1
  qgate.uncompute %0
  qgate.release %t
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %r]) {
// CHECK-NEXT:   %t = qgate.alloc
// CHECK-NEXT:   %0 = qgate.compute x %t ctrl(%c)
// CHECK-NEXT:   %1 = qgate.compute x %t ctrl(%a, %b)
// CHECK-NEXT:   qgate.gate h %r ctrl(%t)
// CHECK-NEXT:   qgate.gate h %r ctrl(%c)
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT:   qgate.release %t
// CHECK-NEXT: }

// -----

// Two copies of one qubit overlap in their other toggles.
qgate.circuit(q[%a, %b, %c, %r]) {
  %t = qgate.alloc
  qgate.gate x %t ctrl(%c)
  qgate.gate x %t ctrl(%a, %b)
  qgate.gate h %r ctrl(%t)
  qgate.gate x %t ctrl(%c)
  %u = qgate.alloc
  qgate.gate x %u ctrl(%a)
  qgate.gate x %t ctrl(%a, %b)
  qgate.release %t
  qgate.gate x %u ctrl(%c)
  qgate.gate h %r ctrl(%u)
  qgate.gate x %u ctrl(%c)
  qgate.gate x %u ctrl(%a)
  qgate.release %u
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %r]) {
// CHECK-NEXT:   qgate.gate x %c ctrl(%a, %b)
// CHECK-NEXT:   qgate.gate h %r ctrl(%c)
// CHECK-NEXT:   %u = qgate.alloc
// CHECK-NEXT:   qgate.gate x %u ctrl(%a)
// CHECK-NEXT:   qgate.gate x %c ctrl(%a, %b)
// CHECK-NEXT:   qgate.gate x %u ctrl(%c)
// CHECK-NEXT:   qgate.gate h %r ctrl(%u)
// CHECK-NEXT:   qgate.gate x %u ctrl(%c)
// CHECK-NEXT:   qgate.gate x %u ctrl(%a)
// CHECK-NEXT:   qgate.release %u
// CHECK-NEXT: }

// -----

// %u is allocated before %t, which it copies, and %t copies %s: all three end up in %a.
qgate.circuit(q[%a, %r]) {
  %s = qgate.alloc
  %u = qgate.alloc
  %t = qgate.alloc
  qgate.gate x %s ctrl(%a)
  qgate.gate x %t ctrl(%s)
  qgate.gate x %u ctrl(%t)
  qgate.gate h %r ctrl(%u)
  qgate.gate x %u ctrl(%t)
  qgate.gate x %t ctrl(%s)
  qgate.gate x %s ctrl(%a)
  qgate.release %t
  qgate.release %u
  qgate.release %s
}

// CHECK:      qgate.circuit(q[%a, %r]) {
// CHECK-NEXT:   qgate.gate h %r ctrl(%a)
// CHECK-NEXT: }
