// RUN: pbp-opt %s -t qasm3 | filecheck %s
// RUN: pbp-opt %s -t qasm2 | filecheck %s --check-prefix TWO
// RUN: pbp-opt %s -t pbp-stats | filecheck %s --check-prefix STATS

// An empty register is left out, and the outcomes take no name from the user.
qgate.circuit(outcome[%a, %b], none[]) {
  %f = qgate.alloc
  qgate.gate t %f
  qgate.gate h %f
  %m = qgate.measure %f
  qgate.if %m z %b ctrl(%a)
  qgate.if %m x %f
  %n = qgate.measure %f
  qgate.if %m t %a
  qgate.if %n x %f
  qgate.release %f
}

// CHECK:      OPENQASM 3.0;
// CHECK-NEXT: include "stdgates.inc";
// CHECK-NEXT: qubit[2] outcome;
// CHECK-NEXT: qubit[1] ancilla;
// CHECK-NEXT: bit[2] outcome_;
// CHECK-NEXT: t ancilla[0];
// CHECK-NEXT: h ancilla[0];
// CHECK-NEXT: outcome_[0] = measure ancilla[0];
// CHECK-NEXT: if (outcome_[0]) { cz outcome[0], outcome[1]; x ancilla[0]; }
// CHECK-NEXT: outcome_[1] = measure ancilla[0];
// CHECK-NEXT: if (outcome_[0]) { t outcome[0]; }
// CHECK-NEXT: if (outcome_[1]) { x ancilla[0]; }

// TWO:      qreg outcome[2];
// TWO-NEXT: qreg ancilla[1];
// TWO-NEXT: creg outcome0[1];
// TWO-NEXT: creg outcome1[1];
// TWO-NEXT: t ancilla[0];
// TWO-NEXT: h ancilla[0];
// TWO-NEXT: measure ancilla[0] -> outcome0[0];
// TWO-NEXT: if (outcome0 == 1) cz outcome[0], outcome[1];
// TWO-NEXT: if (outcome0 == 1) x ancilla[0];
// TWO-NEXT: measure ancilla[0] -> outcome1[0];
// TWO-NEXT: if (outcome0 == 1) t outcome[0];
// TWO-NEXT: if (outcome1 == 1) x ancilla[0];

// The second T waits for the first, through the outcome.
// STATS:      "gates": 6,
// STATS-NEXT: "depth": 6,
// STATS:      "t": 2,
// STATS:      "measurements": 2,
// STATS-NEXT: "t_depth": 2
