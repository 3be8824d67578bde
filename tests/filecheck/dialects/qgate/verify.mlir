// RUN: pbp-opt %s --split-input-file --verify-diagnostics --parsing-diagnostics | filecheck %s

// CHECK: a gate cannot use one qubit twice
qgate.circuit(q[%a]) {
  qgate.gate x %a ctrl(%a)
}

// -----

// CHECK: gphase takes no controls
qgate.circuit(q[%a]) {
  qgate.gate gphase("pi") ctrl(%a)
}

// -----

// CHECK: this angle must be a constant
qgate.circuit(q[%a]) {
  qgate.gate ph("x") %a
}

// -----

// CHECK: division by zero in an angle
qgate.circuit(q[%a]) {
  qgate.gate ph("pi/0") %a
}

// -----

// CHECK: this string is not UTF-8
qgate.circuit(q[%a]) {
  qgate.gate opaque("\FF") %a
}

// -----

// CHECK: only x and swap can be computed and uncomputed
qgate.circuit(q[%a]) {
  %t = qgate.compute h %a
  qgate.uncompute %t
}

// -----

// CHECK: 'qgate.compute' has no 'qgate.uncompute'
qgate.circuit(q[%a]) {
  %t = qgate.compute x %a
}

// -----

// CHECK: 'qgate.alloc' has no 'qgate.release'
qgate.circuit(q[%a]) {
  %b = qgate.alloc
}

// -----

// CHECK: 'qgate.release' has nothing left to end
qgate.circuit(q[%a]) {
  qgate.release %a
}

// -----

// CHECK: 'qgate.uncompute' has nothing left to end
qgate.circuit(q[%a]) {
  %t = qgate.compute x %a
  qgate.uncompute %t
  qgate.uncompute %t
}

// -----

// CHECK: a qubit is used outside its lifetime
qgate.circuit(q[%a]) {
  %b = qgate.alloc
  qgate.release %b
  qgate.gate h %b
}

// -----

// CHECK: 'arith.constant' cannot stand in a circuit
qgate.circuit(q[%a]) {
  %c = arith.constant 1 : index
}

// -----

// CHECK: should be of base attribute qgate.kind
qgate.circuit(q[%a]) {
  "qgate.gate"(%a) <{gate = "h", states = ""}> : (!qgate.qubit) -> ()
}

// -----

// CHECK: a register name is repeated
qgate.circuit(q[%a], q[%b]) {}

// -----

// CHECK: expected one qubit argument for each qubit of the registers
"qgate.circuit"() <{names = ["q"], sizes = array<i64: 2>}> ({
^bb0(%a: !qgate.qubit):
}) : () -> ()

// -----

// CHECK: an outcome is used before it is measured
qgate.circuit(q[%a]) {
  qgate.if %m x %a
  %m = qgate.measure %a
}

// -----

// CHECK: a gate cannot use one qubit twice
qgate.circuit(q[%a]) {
  %m = qgate.measure %a
  qgate.if %m z %a ctrl(%a)
}

// -----

// CHECK: a qubit is used outside its lifetime
qgate.circuit(q[%a]) {
  %b = qgate.alloc
  qgate.release %b
  %m = qgate.measure %b
}

// -----

// CHECK: a qubit is used outside its lifetime
qgate.circuit(q[%a]) {
  %b = qgate.alloc
  %m = qgate.measure %b
  qgate.release %b
  qgate.if %m x %b
}

// -----

// CHECK: !qgate.outcome
qgate.circuit(q[%a, %b]) {
  "qgate.if"(%a, %b) <{gate = #qgate.kind<x>, states = ""}> : (!qgate.qubit, !qgate.qubit) -> ()
}
