// RUN: pbp-opt %s --split-input-file --qgate-flags | filecheck %s
// RUN: pbp-opt %s --split-input-file --qgate-flags=shared-frames=false | filecheck %s --check-prefix=ONE

// Two flags that add up to 1 need one qubit, and a gate under both needs none.
qgate.circuit @complement(q[%a, %b, %t, %u]) {
  %f = qgate.alloc
  %0 = qgate.compute x %f ctrl(%a, %b)
  %g = qgate.alloc
  %1 = qgate.compute x %g ctrl(not %a)
  %2 = qgate.compute x %g ctrl(%a, not %b)
  qgate.gate ry("1") %t ctrl(%f)
  qgate.gate h %u ctrl(%f)
  qgate.gate ry("1") %t ctrl(%g)
  qgate.gate s %u ctrl(%g)
  qgate.uncompute %2
  qgate.uncompute %1
  qgate.release %g
  qgate.uncompute %0
  qgate.release %f
}

// CHECK:      qgate.circuit @complement(q[%a, %b, %t, %u]) {
// CHECK-NEXT:   qgate.gate ry("1") %t
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%b, %a)
// CHECK-NEXT:   qgate.gate h %u ctrl(%0)
// CHECK-NEXT:   qgate.gate s %u ctrl(not %0)
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.release %0
// CHECK-NEXT: }

// -----

// A carry is the majority of three bits, which takes one AND.
qgate.circuit @carry(q[%c, %a, %b, %t]) {
  %f = qgate.alloc
  %0 = qgate.compute x %f ctrl(%c, %a)
  %1 = qgate.compute x %f ctrl(%c, not %a, %b)
  %2 = qgate.compute x %f ctrl(not %c, %a, %b)
  qgate.gate ry("1") %t ctrl(%f)
  qgate.uncompute %2
  qgate.uncompute %1
  qgate.uncompute %0
  qgate.release %f
}

// CHECK:      qgate.circuit @carry(q[%c, %a, %b, %t]) {
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   qgate.gate x %a ctrl(%c)
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%b, %a)
// CHECK-NEXT:   %2 = qgate.compute x %0 ctrl(%c, not %a)
// CHECK-NEXT:   qgate.gate x %a ctrl(%c)
// CHECK-NEXT:   qgate.gate ry("1") %t ctrl(%0)
// CHECK-NEXT:   qgate.gate x %a ctrl(%c)
// CHECK-NEXT:   qgate.uncompute %2
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.gate x %a ctrl(%c)
// CHECK-NEXT:   qgate.release %0
// CHECK-NEXT: }

// ONE:      qgate.circuit @carry(q[%c, %a, %b, %t]) {
// ONE-NEXT:   %0 = qgate.alloc
// ONE-NEXT:   qgate.gate x %a ctrl(%c)
// ONE-NEXT:   qgate.gate x %b ctrl(%c)
// ONE-NEXT:   %1 = qgate.compute x %0 ctrl(%b, not %a)
// ONE-NEXT:   qgate.gate x %b ctrl(%c)
// ONE-NEXT:   qgate.gate x %a ctrl(%c)
// ONE-NEXT:   qgate.gate x %0 ctrl(%b)
// ONE-NEXT:   qgate.gate ry("1") %t ctrl(%0)
// ONE-NEXT:   qgate.gate x %0 ctrl(%b)
// ONE-NEXT:   qgate.gate x %a ctrl(%c)
// ONE-NEXT:   qgate.gate x %b ctrl(%c)
// ONE-NEXT:   qgate.uncompute %1
// ONE-NEXT:   qgate.gate x %b ctrl(%c)
// ONE-NEXT:   qgate.gate x %a ctrl(%c)
// ONE-NEXT:   qgate.release %0
// ONE-NEXT: }

// -----

// A comparison: the arm's condition comes from the two flags around it.
qgate.circuit @compare(q[%a, %b, %c, %d, %r, %t]) {
  %f = qgate.alloc
  %0 = qgate.compute x %f ctrl(%a, %b)
  %1 = qgate.compute x %f ctrl(not %a, not %b)
  qgate.gate x %r ctrl(%f, not %c, %d)
  %g = qgate.alloc
  %2 = qgate.compute x %g ctrl(%f, %c, %d)
  %3 = qgate.compute x %g ctrl(%f, not %c, not %d)
  qgate.gate h %t ctrl(%g)
  qgate.uncompute %3
  qgate.uncompute %2
  qgate.release %g
  qgate.uncompute %1
  qgate.uncompute %0
  qgate.release %f
}

// CHECK:      qgate.circuit @compare(q[%a, %b, %c, %d, %r, %t]) {
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   qgate.gate x %0 ctrl(not %a)
// CHECK-NEXT:   qgate.gate x %0 ctrl(%b)
// CHECK-NEXT:   %1 = qgate.alloc
// CHECK-NEXT:   qgate.gate x %d ctrl(%c)
// CHECK-NEXT:   %2 = qgate.compute x %1 ctrl(%0, not %d)
// CHECK-NEXT:   qgate.gate x %d ctrl(%c)
// CHECK-NEXT:   qgate.gate x %1 ctrl(%0)
// CHECK-NEXT:   qgate.gate x %r ctrl(%1, not %c)
// CHECK-NEXT:   qgate.gate x %1 ctrl(%0)
// CHECK-NEXT:   qgate.gate h %t ctrl(%1)
// CHECK-NEXT:   qgate.gate x %d ctrl(%c)
// CHECK-NEXT:   qgate.uncompute %2
// CHECK-NEXT:   qgate.gate x %d ctrl(%c)
// CHECK-NEXT:   qgate.release %1
// CHECK-NEXT:   qgate.gate x %0 ctrl(%b)
// CHECK-NEXT:   qgate.gate x %0 ctrl(not %a)
// CHECK-NEXT:   qgate.release %0
// CHECK-NEXT: }

// -----

// Gates without any flag add up too.
qgate.circuit @majority(q[%a, %b, %c, %t]) {
  qgate.gate x %t ctrl(not %a, %b, %c)
  qgate.gate x %t ctrl(%a, not %b, %c)
  qgate.gate x %t ctrl(%a, %b)
}

// CHECK:      qgate.circuit @majority(q[%a, %b, %c, %t]) {
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT:   qgate.gate x %c ctrl(%a)
// CHECK-NEXT:   qgate.gate x %t ctrl(%c, not %b)
// CHECK-NEXT:   qgate.gate x %c ctrl(%a)
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT:   qgate.gate x %t ctrl(%c)
// CHECK-NEXT: }

// -----

// %b changes where %a is 0, so %f stays as it is. %g, which it reads, is still a plain sum.
qgate.circuit @changing(q[%a, %b, %c, %d, %t]) {
  %g = qgate.alloc
  %0 = qgate.compute x %g ctrl(%c, not %d)
  %1 = qgate.compute x %g ctrl(not %c, %d)
  %f = qgate.alloc
  %2 = qgate.compute x %f ctrl(%g, %a, %b)
  %3 = qgate.compute x %f ctrl(not %g, %a, not %b)
  qgate.gate h %b ctrl(not %a)
  qgate.gate y %t ctrl(%f)
  qgate.uncompute %3
  qgate.uncompute %2
  qgate.release %f
  qgate.uncompute %1
  qgate.uncompute %0
  qgate.release %g
}

// CHECK:      qgate.circuit @changing(q[%a, %b, %c, %d, %t]) {
// CHECK-NEXT:   %f = qgate.alloc
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   qgate.gate x %0 ctrl(%c)
// CHECK-NEXT:   qgate.gate x %0 ctrl(%d)
// CHECK-NEXT:   %1 = qgate.compute x %f ctrl(%0, %a, %b)
// CHECK-NEXT:   %2 = qgate.compute x %f ctrl(not %0, %a, not %b)
// CHECK-NEXT:   qgate.gate h %b ctrl(not %a)
// CHECK-NEXT:   qgate.gate y %t ctrl(%f)
// CHECK-NEXT:   qgate.uncompute %2
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.gate x %0 ctrl(%d)
// CHECK-NEXT:   qgate.gate x %0 ctrl(%c)
// CHECK-NEXT:   qgate.release %0
// CHECK-NEXT:   qgate.release %f
// CHECK-NEXT: }

// -----

// The first term of %g skips the level of %f, and with it that level's flags add up to 1.
qgate.circuit @skipping(q[%a, %b, %c, %t]) {
  %f = qgate.alloc
  %0 = qgate.compute x %f ctrl(%a, %b)
  %g = qgate.alloc
  %1 = qgate.compute x %g ctrl(not %a)
  %2 = qgate.compute x %g ctrl(%a, not %b)
  %3 = qgate.compute x %g ctrl(%f, %c)
  qgate.gate h %t ctrl(%g)
  qgate.uncompute %3
  qgate.uncompute %2
  qgate.uncompute %1
  qgate.release %g
  qgate.gate z %f
  qgate.uncompute %0
  qgate.release %f
}

// CHECK:      qgate.circuit @skipping(q[%a, %b, %c, %t]) {
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%b, %a)
// CHECK-NEXT:   qgate.gate h %t ctrl(%0, not %c)
// CHECK-NEXT:   qgate.gate h %t
// CHECK-NEXT:   qgate.gate z %0
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.release %0
// CHECK-NEXT: }
