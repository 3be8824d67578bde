// RUN: PBP_ROUNDTRIP
// RUN: PBP_GENERIC_ROUNDTRIP
// RUN: pbp-opt %s -p canonicalize,cse,dce | filecheck %s

qgate.circuit(q[%a, %b, %c, %t, %u]) {
  qgate.lookup [%a, %b] to [%t, %u] <0, 3, 1, 6> ctrl(not %c)
  qgate.lookup [%a] to [] <0x0, 0x1>
  %w = qgate.alloc
  qgate.lookup [%a, %b] to [%t] <0x0, 0x0, 0x0, 0x1> split 0, 0 work [%w]
  qgate.lookup [%a, %b] to [%t] <0x0, 0x0, 0x0, 0x1> ctrl(%c) clears split 0, 1 toffolis work []
  qgate.release %w
}

// CHECK:      qgate.lookup [%a, %b] to [%t, %u] <0x0, 0x3, 0x1, 0x6> ctrl(not %c)
// CHECK-NEXT: qgate.lookup [%a] to [] <0x0, 0x1>
// CHECK-NEXT: %w = qgate.alloc
// CHECK-NEXT: qgate.lookup [%a, %b] to [%t] <0x0, 0x0, 0x0, 0x1> split 0, 0 work [%w]
// CHECK-NEXT: qgate.lookup [%a, %b] to [%t] <0x0, 0x0, 0x0, 0x1> ctrl(%c) clears split 0, 1 toffolis work []
