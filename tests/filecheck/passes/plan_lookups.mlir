// RUN: pbp-opt %s --split-input-file -p qgate-plan-lookups | filecheck %s
// RUN: pbp-opt %s --split-input-file -p 'qgate-plan-lookups{uncompute=unitary}' | filecheck %s --check-prefix GATES

// SpellLookup, since the tree is as cheap.
qgate.circuit(q[%a, %b, %t]) {
  qgate.lookup [%a, %b] to [%t] <0x0, 0x0, 0x0, 0x3>
}

// CHECK:      qgate.gate x %t ctrl(%a, %b)
// CHECK-NEXT: qgate.gate z %b ctrl(%a)
// GATES-NOT:  qgate.lookup

// -----

// ClearScratch, and then ChooseSplit, which gives an open control a flag.
qgate.circuit(q[%a, %b, %c, %d]) {
  %t = qgate.alloc
  %u = qgate.alloc
  %v = qgate.alloc
  qgate.lookup [%a, %b, %c] to [%t, %u, %v] <0, 1, 2, 4, 7, 3, 6, 1> ctrl(not %d)
  qgate.gate s %t ctrl(%u, %v)
  qgate.lookup [%a, %b, %c] to [%t, %u, %v] <0, 1, 2, 4, 7, 3, 6, 1> ctrl(not %d)
  qgate.release %t
  qgate.release %u
  qgate.release %v
}

// CHECK:      qgate.gate s %t
// CHECK:      qgate.compute x %[[FLAG:.*]] ctrl(not %d)
// CHECK:      qgate.lookup [%a, %b, %c] to [%t, %u, %v] <{{.*}}> ctrl(%[[FLAG]]) clears split 0, 2 work []

// -----

// DropUnreadTargets.
qgate.circuit(q[%a, %b, %u]) {
  %t = qgate.alloc
  qgate.lookup [%a, %b] to [%t, %u] <0, 0, 2, 3>
  qgate.lookup [%a, %b] to [%t] <0, 0, 0, 1>
  qgate.release %t
}

// CHECK:      %t = qgate.alloc
// CHECK-NEXT: qgate.gate x %u ctrl(%a)
// CHECK-NEXT: qgate.release %t

// -----

// JoinLookups, in either order, and then HoldWords.
qgate.circuit(q[%a, %b, %c, %t, %u, %v]) {
  qgate.lookup [%a, %b, %c] to [%t] <0, 1, 0, 0, 1, 1, 0, 1>
  qgate.lookup [%a, %b, %c] to [%u, %v] <0, 0, 1, 2, 3, 1, 3, 0>
  qgate.gate swap %a, %t ctrl(%u)
  qgate.gate s %a
  qgate.gate swap %a, %t ctrl(%u)
  qgate.lookup [%a, %b, %c] to [%u, %v] <0, 0, 1, 2, 3, 1, 3, 0>
  qgate.lookup [%a, %b, %c] to [%t] <0, 1, 0, 0, 1, 1, 0, 1>
}

// CHECK:      qgate.gate x %t ctrl(%[[HELD:[0-9]+]])
// CHECK:      qgate.gate s %a
// CHECK:      qgate.gate x %t ctrl(%[[HELD]])
// CHECK:      qgate.lookup [%a, %b, %c] to [%[[HELD]], {{.*}}] <0x0, 0x1, 0x2, 0x4, 0x7, 0x3, 0x6, 0x1> clears

// -----

// Nothing is held where the address has changed.
qgate.circuit(q[%a, %b, %c, %t, %u, %v]) {
  qgate.lookup [%a, %b, %c] to [%t, %u, %v] <0, 1, 2, 4, 7, 3, 6, 1>
  qgate.gate h %a
  qgate.lookup [%a, %b, %c] to [%t, %u, %v] <0, 1, 2, 4, 7, 3, 6, 1>
}

// CHECK:     qgate.circuit
// CHECK-NOT: clears
