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
