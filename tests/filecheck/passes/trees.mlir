// RUN: pbp-opt %s --split-input-file --qgate-trees | filecheck %s

// Neighbours share the ANDs of their first controls, and two arms share one.
qgate.circuit @arms(q[%a, %b, %c, %t]) {
  qgate.gate h %t ctrl(%a, not %b, not %c)
  qgate.gate s %t ctrl(%a, not %b, %c)
  %f = qgate.alloc
  %0 = qgate.compute x %f ctrl(%a, %b)
  qgate.gate t %t ctrl(%f)
  qgate.gate y %t ctrl(%f)
  qgate.uncompute %0
  qgate.release %f
}

// CHECK:      qgate.circuit @arms(q[%a, %b, %c, %t]) {
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%a, not %b)
// CHECK-NEXT:   %2 = qgate.alloc
// CHECK-NEXT:   %3 = qgate.compute x %2 ctrl(%0, not %c)
// CHECK-NEXT:   qgate.gate h %t ctrl(%2)
// CHECK-NEXT:   qgate.gate x %2 ctrl(%0)
// CHECK-NEXT:   qgate.gate s %t ctrl(%2)
// CHECK-NEXT:   qgate.gate x %2 ctrl(%0)
// CHECK-NEXT:   qgate.uncompute %3
// CHECK-NEXT:   qgate.release %2
// CHECK-NEXT:   qgate.gate x %0 ctrl(%a)
// CHECK-NEXT:   qgate.gate t %t ctrl(%0)
// CHECK-NEXT:   qgate.gate y %t ctrl(%0)
// CHECK-NEXT:   qgate.gate x %0 ctrl(%a)
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.release %0
// CHECK-NEXT: }

// -----

// Equal arms become one, and one Pauli gate needs no arm of its own.
qgate.circuit @equal(q[%a, %b, %c, %t]) {
  qgate.gate y %t ctrl(%a, not %b)
  qgate.gate h %t ctrl(%a, %b, not %c)
  qgate.gate s %t ctrl(%a, %b, not %c)
  qgate.gate h %t ctrl(%a, %b, %c)
  qgate.gate s %t ctrl(%a, %b, %c)
}

// CHECK:      qgate.circuit @equal(q[%a, %b, %c, %t]) {
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%a, %b)
// CHECK-NEXT:   qgate.gate y %t ctrl(%a)
// CHECK-NEXT:   qgate.gate y %t ctrl(%0)
// CHECK-NEXT:   qgate.gate h %t ctrl(%0)
// CHECK-NEXT:   qgate.gate s %t ctrl(%0)
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.release %0
// CHECK-NEXT: }

// -----

// A table is rebuilt from its entries: one AND is left.
qgate.circuit @table(q[%a, %b, %t, %u]) {
  qgate.gate x %t ctrl(not %a, not %b)
  qgate.gate x %u ctrl(not %a, %b)
  qgate.gate x %u ctrl(%a, not %b)
  qgate.gate x %t ctrl(%a, %b)
  qgate.gate x %u ctrl(%a, %b)
}

// CHECK:      qgate.circuit @table(q[%a, %b, %t, %u]) {
// CHECK-NEXT:   qgate.gate x %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%b)
// CHECK-NEXT:   qgate.gate x %u ctrl(%b)
// CHECK-NEXT:   qgate.gate x %t ctrl(%a)
// CHECK-NEXT:   qgate.gate x %u ctrl(%a)
// CHECK-NEXT:   qgate.gate x %u ctrl(%a, %b)
// CHECK-NEXT: }

// -----

// Rotations by Gray code.
qgate.circuit @gray(q[%a, %b, %t]) {
  qgate.gate ry("1") %t ctrl(not %a, not %b)
  qgate.gate ry("2") %t ctrl(not %a, %b)
  qgate.gate ry("4") %t ctrl(%a, not %b)
  qgate.gate ry("8") %t ctrl(%a, %b)
}

// CHECK:      qgate.circuit @gray(q[%a, %b, %t]) {
// CHECK-NEXT:   qgate.gate ry("15/4") %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%a)
// CHECK-NEXT:   qgate.gate ry("-9/4") %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%b)
// CHECK-NEXT:   qgate.gate ry("3/4") %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%a)
// CHECK-NEXT:   qgate.gate ry("-5/4") %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%b)
// CHECK-NEXT: }

// -----

// %b is read before it is turned, so its table comes last.
qgate.circuit @read_then_turned(q[%a, %b, %t]) {
  qgate.gate ry("1") %t ctrl(not %a, %b)
  qgate.gate ry("2") %b ctrl(not %a)
  qgate.gate ry("3") %t ctrl(%a, %b)
  qgate.gate ry("5") %b ctrl(%a)
}

// CHECK:      qgate.circuit @read_then_turned(q[%a, %b, %t]) {
// CHECK-NEXT:   qgate.gate ry("1") %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%a)
// CHECK-NEXT:   qgate.gate ry("-1/2") %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%b)
// CHECK-NEXT:   qgate.gate ry("1/2") %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%a)
// CHECK-NEXT:   qgate.gate ry("-1") %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%b)
// CHECK-NEXT:   qgate.gate ry("7/2") %b
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT:   qgate.gate ry("-3/2") %b
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT: }

// -----

// Written as floats, the sums of these angles would lose the small one.
qgate.circuit @tiny(q[%a, %t]) {
  qgate.gate rz("1") %t ctrl(not %a)
  qgate.gate rz("1/2**70") %t ctrl(%a)
}

// CHECK:      qgate.circuit @tiny(q[%a, %t]) {
// CHECK-NEXT:   qgate.gate rz("1") %t ctrl(not %a)
// CHECK-NEXT:   qgate.gate rz("1/2**70") %t ctrl(%a)
// CHECK-NEXT: }

// -----

// A gate in the life of a flag need not be under it: neither X may pass the one that reads %t.
qgate.circuit @unconditional(q[%a, %b, %c, %d, %t, %u]) {
  qgate.gate x %t ctrl(%a, %b, not %c)
  %f = qgate.alloc
  %0 = qgate.compute x %f ctrl(%a, %b, %c)
  qgate.gate h %d ctrl(%f)
  qgate.gate x %u ctrl(%t, %d)
  qgate.gate x %t ctrl(%f)
  qgate.uncompute %0
  qgate.release %f
}

// CHECK:      qgate.circuit @unconditional(q[%a, %b, %c, %d, %t, %u]) {
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%a, %b)
// CHECK-NEXT:   %2 = qgate.alloc
// CHECK-NEXT:   %3 = qgate.compute x %2 ctrl(%0, %c)
// CHECK-NEXT:   qgate.gate x %t ctrl(%0)
// CHECK-NEXT:   qgate.gate x %t ctrl(%2)
// CHECK-NEXT:   qgate.gate h %d ctrl(%2)
// CHECK-NEXT:   qgate.gate x %u ctrl(%t, %d)
// CHECK-NEXT:   qgate.gate x %t ctrl(%2)
// CHECK-NEXT:   qgate.uncompute %3
// CHECK-NEXT:   qgate.release %2
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.release %0
// CHECK-NEXT: }

// -----

// A flag that something reads as a qubit gets one, and no gate comes to use a qubit twice.
qgate.circuit @held(q[%a, %b, %t]) {
  qgate.gate h %t ctrl(%a, not %b)
  %f = qgate.alloc
  %0 = qgate.compute x %f ctrl(%a, %b)
  qgate.gate z %a ctrl(%f)
  qgate.gate t %f
  qgate.uncompute %0
  qgate.release %f
}

// CHECK:      qgate.circuit @held(q[%a, %b, %t]) {
// CHECK-NEXT:   %f = qgate.alloc
// CHECK-NEXT:   %0 = qgate.compute x %f ctrl(%a, not %b)
// CHECK-NEXT:   qgate.gate h %t ctrl(%f)
// CHECK-NEXT:   qgate.gate x %f ctrl(%a)
// CHECK-NEXT:   qgate.gate z %a ctrl(%f)
// CHECK-NEXT:   qgate.gate t %f
// CHECK-NEXT:   qgate.gate x %f ctrl(%a)
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT:   qgate.release %f
// CHECK-NEXT: }

// -----

// The sign of a Pauli string acts on the flag of its arm, so both arms still share one AND.
qgate.circuit(q[%a, %b, %s, %t]) {
  qgate.gate x %s ctrl(%a, not %b)
  qgate.gate y %t ctrl(%a, not %b)
  qgate.gate z %a ctrl(not %b)
  qgate.gate z %s ctrl(%a, %b)
  qgate.gate x %t ctrl(%a, %b)
  qgate.gate s %b ctrl(%a)
}

// CHECK:      qgate.circuit(q[%a, %b, %s, %t]) {
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%a, not %b)
// CHECK-NEXT:   qgate.gate x %s ctrl(%0)
// CHECK-NEXT:   qgate.gate y %t ctrl(%0)
// CHECK-NEXT:   qgate.gate z %0
// CHECK-NEXT:   qgate.gate x %0 ctrl(%a)
// CHECK-NEXT:   qgate.gate z %s ctrl(%0)
// CHECK-NEXT:   qgate.gate x %t ctrl(%0)
// CHECK-NEXT:   qgate.gate s %0
// CHECK-NEXT:   qgate.gate x %0 ctrl(%a)
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.release %0
// CHECK-NEXT: }

// -----

// Each arm turns about Z and then about Y: two tables, one after the other.
qgate.circuit(q[%a, %t]) {
  qgate.gate rz("1") %t ctrl(not %a)
  qgate.gate ry("2") %t ctrl(not %a)
  qgate.gate rz("3") %t ctrl(%a)
  qgate.gate ry("6") %t ctrl(%a)
}

// CHECK:      qgate.circuit(q[%a, %t]) {
// CHECK-NEXT:   qgate.gate rz("2") %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%a)
// CHECK-NEXT:   qgate.gate rz("-1") %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%a)
// CHECK-NEXT:   qgate.gate ry("4") %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%a)
// CHECK-NEXT:   qgate.gate ry("-2") %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%a)
// CHECK-NEXT: }
