// RUN: pbp-opt %s --split-input-file --verify-diagnostics -p qgate-check-promises | filecheck %s

// The last control may change, and the target with it, where an earlier control does not hold.
// CHECK: qgate.circuit @lawful
qgate.circuit @lawful(q[%a, %b, %r]) {
  %flag = qgate.alloc
  %token = qgate.compute x %flag ctrl(%a, %b)
  qgate.gate h %r ctrl(%flag)
  qgate.gate h %b ctrl(not %a)
  qgate.uncompute %token
  qgate.release %flag
}

// -----

// CHECK: an ancilla is released dirty, on input 10
qgate.circuit(q[%a, %b]) {
  %flag = qgate.alloc
  qgate.gate x %flag ctrl(%a, not %b)
  qgate.release %flag
}

// -----

// CHECK: the qubits of a compute have changed at its uncompute, on input 1
qgate.circuit(q[%a, %b, %c]) {
  %token = qgate.compute swap %b, %c ctrl(%a)
  qgate.gate x %b
  qgate.uncompute %token
}

// -----

// The second round would clean the wire that the first left dirty.
// CHECK: an ancilla is released dirty, on input 1
qgate.circuit(q[%a]) {
  qgate.call @f(%a) times 2
} blocks {
  qgate.circuit @f(q[%b]) {
    %scratch = qgate.alloc
    qgate.gate x %scratch ctrl(%b)
    qgate.release %scratch
  }
}

// -----

// CHECK: a block changes a qubit that its call promises to keep, on input 01
qgate.circuit(q[%a, %b]) {
  qgate.call @f[%a](%b)
} blocks {
  qgate.circuit @f(q[%c, %d]) {
    qgate.gate x %c ctrl(%d)
  }
}

// -----

// A block may borrow a qubit that it keeps.
// CHECK: qgate.circuit @borrowing
qgate.circuit @borrowing(q[%a, %b, %c]) {
  qgate.call @f[%a, %b](%c) times 3
  qgate.call @nothing[%a]() times 1000000000000
} blocks {
  qgate.circuit @nothing(q[%g]) {}
  qgate.circuit @f(q[%d, %e, %f]) {
    qgate.gate x %d ctrl(%e)
    qgate.gate h %f ctrl(%d)
    qgate.gate x %d ctrl(%e)
  }
}
