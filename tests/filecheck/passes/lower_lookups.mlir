// RUN: pbp-opt %s --split-input-file --verify-diagnostics -p qgate-lower-lookups | filecheck %s

// LowerLookup.
qgate.circuit(q[%a, %b, %t]) {
  qgate.lookup [%a, %b] to [%t] <0x0, 0x0, 0x0, 0x1> clears split 0, 1 work []
}

// CHECK:      qgate.gate h %t
// CHECK-NEXT: %0 = qgate.measure %t
// CHECK-NEXT: qgate.if %0 x %t
// CHECK-NEXT: qgate.if %0 z %b ctrl(%a)
// CHECK-NEXT: }

// -----
// CHECK: this split needs 1 work qubit
qgate.circuit(q[%a, %b, %t]) { qgate.lookup [%a, %b] to [%t] <0x0, 0x0, 0x0, 0x1> split 0, 0 work [] }

// -----
// CHECK: this look-up has no split yet
qgate.circuit(q[%a, %t]) { qgate.lookup [%a] to [%t] <0x0, 0x1> }
