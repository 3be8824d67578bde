// RUN: pbp-opt %s --split-input-file --qgate-pairs | filecheck %s

qgate.circuit @clause(q[%a, %b, %c, %t]) {
  %0 = qgate.compute x %t ctrl(%a)
  %1 = qgate.compute x %t ctrl(not %a, %b)
  %2 = qgate.compute x %t ctrl(not %a, not %b, %c)
  qgate.gate s %t
  qgate.uncompute %2
  qgate.uncompute %1
  qgate.uncompute %0
}

// CHECK:      qgate.circuit @clause(q[%a, %b, %c, %t]) {
// CHECK-NEXT:   %0 = qgate.compute x %t
// CHECK-NEXT:   %1 = qgate.compute x %t ctrl(not %a, not %b, not %c)
// CHECK-NEXT:   qgate.gate s %t
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT: }

// -----

// A clause stays as it is if one of its qubits changes meanwhile.
qgate.circuit @unsteady(q[%a, %b, %t]) {
  %0 = qgate.compute x %t ctrl(not %a, %b)
  %1 = qgate.compute x %t ctrl(%a)
  qgate.gate h %b ctrl(%a)
  qgate.uncompute %1
  qgate.uncompute %0
}

// CHECK:      qgate.circuit @unsteady(q[%a, %b, %t]) {
// CHECK-NEXT:   %0 = qgate.compute x %t ctrl(not %a, %b)
// CHECK-NEXT:   %1 = qgate.compute x %t ctrl(%a)

// -----

// The first two gates share their AND. The third has nothing to share, and stays a pair.
qgate.circuit @table(q[%a, %b, %c, %t, %u, %v]) {
  %0 = qgate.compute x %t ctrl(%a, %b)
  %1 = qgate.compute x %u ctrl(%a, not %b)
  %2 = qgate.compute x %v ctrl(%c, %t)
  qgate.gate s %v
  qgate.uncompute %2
  qgate.uncompute %1
  qgate.uncompute %0
}

// CHECK:      qgate.circuit @table(q[%a, %b, %c, %t, %u, %v]) {
// CHECK-NEXT:   qgate.gate x %t ctrl(%a, %b)
// CHECK-NEXT:   qgate.gate x %u ctrl(%a, not %b)
// CHECK-NEXT:   %0 = qgate.compute x %v ctrl(%c, %t)
// CHECK-NEXT:   qgate.gate s %v
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT:   qgate.gate x %t ctrl(%a, %b)
// CHECK-NEXT:   qgate.gate x %u ctrl(%a, not %b)
// CHECK-NEXT: }

// -----

// An innermost pair keeps the AND that each of its ends would compute.
qgate.circuit @held(q[%a, %b, %c, %d, %t]) {
  %0 = qgate.compute x %t ctrl(%a, %b, %c, %d)
  qgate.gate s %t
  qgate.uncompute %0
}

// CHECK:      qgate.circuit @held(q[%a, %b, %c, %d, %t]) {
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%a, %b)
// CHECK-NEXT:   %2 = qgate.compute x %t ctrl(%0, %c, %d)
// CHECK-NEXT:   qgate.gate s %t
// CHECK-NEXT:   qgate.uncompute %2
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.release %0
// CHECK-NEXT: }
