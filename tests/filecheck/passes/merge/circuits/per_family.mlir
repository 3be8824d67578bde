// RUN: pbp-opt %s --split-input-file --pbp-merge=strategy=per-family | filecheck %s

// Calls within a family merge.
pbp.specialized(q = 3) {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
  pbp.instance @main wires 3 family 0 {
    pbp.branch 0 case "0" {
      pbp.enter @f <1:3>
    } case "1" {
      pbp.enter @f <1:3>
    }
  }
}

// CHECK:      qgate.circuit(q[%q0, %q1, %q2]) {
// CHECK-NEXT:   qgate.gate h %q1
// CHECK-NEXT:   qgate.gate x %q2 ctrl(%q1)
// CHECK-NEXT: }

// -----

// Calls into another family do not.
pbp.specialized(q = 3) {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
  pbp.instance @main wires 3 family 1 {
    pbp.branch 0 case "0" {
      pbp.enter @f <1:3>
    } case "1" {
      pbp.enter @f <1:3>
    }
  }
}

// CHECK:      qgate.circuit(q[%q0, %q1, %q2]) {
// CHECK-NEXT:   qgate.gate h %q1 ctrl(not %q0)
// CHECK-NEXT:   qgate.gate x %q2 ctrl(not %q0, %q1)
// CHECK-NEXT:   qgate.gate h %q1 ctrl(%q0)
// CHECK-NEXT:   qgate.gate x %q2 ctrl(%q0, %q1)
// CHECK-NEXT: }
