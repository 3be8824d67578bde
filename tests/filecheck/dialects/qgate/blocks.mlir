// RUN: PBP_ROUNDTRIP
// RUN: PBP_GENERIC_ROUNDTRIP
// RUN: pbp-opt %s -p canonicalize,cse,dce | filecheck %s
// RUN: pbp-opt %s -t pbp-stats | filecheck %s --check-prefix STATS

qgate.circuit @main(q[%a, %b]) {
  %flag = qgate.alloc
  %token = qgate.compute x %flag ctrl(not %a)
  qgate.call @round[%flag](%b) times 1000000000000
  qgate.uncompute %token
  qgate.release %flag
  qgate.call @"turn(1)"(%a)
} blocks {
  qgate.circuit @"turn(1)"(q[%c]) {
    %scratch = qgate.alloc
    qgate.gate t %c
    qgate.release %scratch
  }
  qgate.circuit @round(q[%d, %e]) {
    qgate.gate x %e ctrl(%d)
    qgate.call @"turn(1)"(%e) times 3
  }
}

// CHECK:      qgate.circuit @main(q[%a, %b]) {
// CHECK:        qgate.call @round[%flag](%b) times 1000000000000
// CHECK:        qgate.call @"turn(1)"(%a)
// CHECK-NEXT: } blocks {
// CHECK-NEXT:   qgate.circuit @"turn(1)"(q[%c]) {
// CHECK:        qgate.circuit @round(q[%d, %e]) {
// CHECK-NEXT:     qgate.gate x %e ctrl(%d)
// CHECK-NEXT:     qgate.call @"turn(1)"(%e) times 3

// The last call takes the released flag for its scratch.
// STATS:      "ancillas": 2,
// STATS-NEXT: "gates": 4000000000003,
// STATS:      "t": 3000000000001,
// STATS:      "inexact": {
// STATS-NEXT:   "depth": "bound",
// STATS-NEXT:   "t_depth": "bound"
