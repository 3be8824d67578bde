// RUN: pbp-opt %s --split-input-file --verify-diagnostics -p 'pbp-inline{max-gates=20}' | filecheck %s
// RUN: pbp-opt %s --split-input-file --verify-diagnostics -p pbp-merge | filecheck %s --check-prefix LOOP
// RUN: pbp-opt %s --split-input-file --verify-diagnostics -p pbp-simplify | filecheck %s --check-prefix LOOP

// UnrollRepeat
pbp.specialized(q = 1) {
  pbp.instance @main wires 1 family 0 {
    pbp.repeat 2 { pbp.apply h 0  pbp.repeat 2 { pbp.apply t 0 } }
  }
}
// CHECK:      pbp.apply h 0
// CHECK-NEXT: pbp.apply t 0
// CHECK-NEXT: pbp.apply t 0
// CHECK-NEXT: pbp.apply h 0
// CHECK-NEXT: pbp.apply t 0
// CHECK-NEXT: pbp.apply t 0
// CHECK-NEXT: }
// LOOP: this pass takes no loop: run pbp-inline first

// -----
qgate.circuit(q[%a]) {
  qgate.call @f[%a]() times 2
} blocks {
  qgate.circuit @f(q[%b]) {
    %w = qgate.alloc
    %token = qgate.compute x %w ctrl(%b)
    qgate.uncompute %token
    qgate.release %w
  }
}
// CHECK:      %0 = qgate.alloc
// CHECK-NEXT: %1 = qgate.compute x %0 ctrl(%a)
// CHECK-NEXT: qgate.uncompute %1
// CHECK-NEXT: %2 = qgate.compute x %0 ctrl(%a)
// CHECK-NEXT: qgate.uncompute %2
// CHECK-NEXT: qgate.release %0
// CHECK-NEXT: }
// CHECK-NEXT: }

// -----
// CHECK: the circuit would have 21 gates, more than max-gates=20
qgate.circuit(q[%a]) { qgate.call @f(%a) times 21 } blocks { qgate.circuit @f(q[%b]) { qgate.gate h %b } }

// -----
// CHECK: these rounds are samples: they can be counted, but not compiled
pbp.specialized(q = 1) { pbp.instance @main wires 1 family 0 { pbp.repeat 2 sampled { pbp.apply h 0 } } }

// -----
// CHECK: the number of rounds must be positive
pbp.specialized(q = 1) { pbp.instance @main wires 1 family 0 { pbp.repeat 0 { pbp.apply h 0 } } }

// -----
// CHECK: a control is used in its own branch
pbp.specialized(q = 1) {
  pbp.instance @main wires 1 family 0 { pbp.branch 0 case "1" { pbp.repeat 2 { pbp.apply h 0 } } }
}
