// RUN: pbp-opt %s --split-input-file --verify-diagnostics --parsing-diagnostics | filecheck %s

// CHECK: expected one word for each value of the address
qgate.circuit(q[%a, %t]) { qgate.lookup [%a] to [%t] <0x0> }

// -----
// CHECK: a word has one bit for each target, and one for its sign
qgate.circuit(q[%a, %t]) { qgate.lookup [%a] to [%t] <0x0, 0x4> }

// -----
// CHECK: a look-up cannot use one qubit twice
qgate.circuit(q[%a]) { qgate.lookup [%a] to [%a] <0x0, 0x1> }

// -----
// CHECK: a look-up with a split has at most one control, which is closed
qgate.circuit(q[%a, %c]) { qgate.lookup [%a] to [] <0x0, 0x1> ctrl(not %c) split 0, 0 work [] }

// -----
// CHECK: a split cannot have more bits than the address
qgate.circuit(q[%a, %t]) { qgate.lookup [%a] to [%t] <0x0, 0x1> split 1, 1 work [] }

// -----
// CHECK: a look-up that clears has no registers
qgate.circuit(q[%a, %t]) { qgate.lookup [%a] to [%t] <0x0, 0x1> clears split 1, 0 work [] }

// -----
// CHECK: only a look-up with a split has work qubits
qgate.circuit(q[%a]) {
  "qgate.lookup"(%a) <{words = #qgate.words<0x1>, states = "", width = #builtin.int<0>}> : (!qgate.qubit) -> ()
}

// -----
// CHECK: expected qubits for the controls, the address and the targets
qgate.circuit(q[%a]) {
  "qgate.lookup"(%a) <{words = #qgate.words<0x1>, states = "", width = #builtin.int<2>}> : (!qgate.qubit) -> ()
}

// -----
// CHECK: each control state must be 0 or 1
qgate.circuit(q[%a]) {
  "qgate.lookup"(%a) <{words = #qgate.words<0x1>, states = "x", width = #builtin.int<0>}> : (!qgate.qubit) -> ()
}
