// RUN: pbp-opt %s --split-input-file --verify-diagnostics | filecheck %s

// CHECK: no earlier block is named 'f'
qgate.circuit(q[%a]) { qgate.call @f(%a) }

// -----
// CHECK: no earlier block is named 'f'
qgate.circuit(q[%a]) {} blocks { qgate.circuit @f(q[%b]) { qgate.call @f(%b) } }

// -----
// CHECK: expected 2 qubits
qgate.circuit(q[%a]) { qgate.call @f(%a) } blocks { qgate.circuit @f(q[%b, %c]) {} }

// -----
// CHECK: a call cannot use one qubit twice
qgate.circuit(q[%a]) { qgate.call @f[%a](%a) } blocks { qgate.circuit @f(q[%b, %c]) {} }

// -----
// CHECK: the number of rounds must be positive
qgate.circuit(q[%a]) { qgate.call @f(%a) times 0 } blocks { qgate.circuit @f(q[%b]) {} }

// -----
// CHECK: a call cannot read more qubits than it has
qgate.circuit(q[%a]) {
  "qgate.call"(%a) <{callee = "f", reads = #builtin.int<2>, times = #builtin.int<1>}> : (!qgate.qubit) -> ()
} blocks { qgate.circuit @f(q[%b]) {} }

// -----
// CHECK: a block needs a name of its own
qgate.circuit(q[%a]) {} blocks { qgate.circuit(q[%b]) {} }

// -----
// CHECK: a block needs a name of its own
qgate.circuit(q[%a]) {} blocks { qgate.circuit @f(q[%b]) {} qgate.circuit @f(q[%c]) {} }

// -----
// CHECK: a block cannot have blocks of its own
qgate.circuit(q[%a]) {} blocks { qgate.circuit @f(q[%b]) {} blocks { qgate.circuit @g(q[%c]) {} } }

// -----
// CHECK: expected only circuits among the blocks
qgate.circuit(q[%a]) {} blocks { builtin.module {} }

// -----
// CHECK: the blocks take no arguments
"qgate.circuit"() <{names = ["q"], sizes = array<i64: 0>}> ({^bb0:}, {^bb1(%x: i1):}) : () -> ()

// -----
// CHECK: a qubit is used outside its lifetime
qgate.circuit(q[%a]) {
  %b = qgate.alloc
  qgate.release %b
  qgate.call @f(%b)
} blocks { qgate.circuit @f(q[%c]) {} }
