// RUN: pbp-opt %s --pbp-merge=strategy=in-width | filecheck %s

// SplitInWidth.
pbp.specialized(q = 2) {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
  pbp.instance @main wires 2 family 1 {
    pbp.branch 0 case "0" {
      pbp.enter @f <1:2>
    } case "1" {
      pbp.enter @f <1:2>
    }
  }
}

// CHECK:      qgate.circuit(q[%q0, %q1]) {
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(not %q0)
// CHECK-NEXT:   %2 = qgate.alloc
// CHECK-NEXT:   %3 = qgate.compute x %2 ctrl(%q0)
// CHECK-NEXT:   %4 = qgate.alloc
// CHECK-NEXT:   qgate.gate swap %q1, %4 ctrl(%0)
// CHECK-NEXT:   %5 = qgate.alloc
// CHECK-NEXT:   qgate.gate swap %q1, %5 ctrl(%2)
// CHECK-NEXT:   qgate.gate h %5 ctrl(%2)
// CHECK-NEXT:   qgate.gate h %4 ctrl(%0)
// CHECK-NEXT:   qgate.gate swap %q1, %5 ctrl(%2)
// CHECK-NEXT:   qgate.release %5
// CHECK-NEXT:   qgate.gate swap %q1, %4 ctrl(%0)
// CHECK-NEXT:   qgate.release %4
// CHECK-NEXT:   qgate.uncompute %3
// CHECK-NEXT:   qgate.release %2
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.release %0
// CHECK-NEXT: }
