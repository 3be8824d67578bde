// RUN: pbp-opt %s --split-input-file --pbp-merge | filecheck %s

// Skip.
pbp.specialized(q = 1) {
  pbp.instance @main wires 1 family 0 {
  }
}

// CHECK:      qgate.circuit(q[%q0]) {
// CHECK-NEXT: }

// -----

// ApplyGates, in order.
pbp.specialized(q = 2) {
  pbp.instance @main wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
}

// CHECK:      qgate.circuit(q[%q0, %q1]) {
// CHECK-NEXT:   qgate.gate h %q0
// CHECK-NEXT:   qgate.gate x %q1 ctrl(%q0)
// CHECK-NEXT: }

// -----

// SplitQcase: open controls inside closed ones.
pbp.specialized(q = 3) {
  pbp.instance @main wires 3 family 0 {
    pbp.branch 0 case "0" {
      pbp.apply h 1
    } case "1" {
      pbp.branch 1 case "0" {
        pbp.apply x 2
      }
    }
    pbp.apply t 0
  }
}

// CHECK:      qgate.circuit(q[%q0, %q1, %q2]) {
// CHECK-NEXT:   qgate.gate h %q1 ctrl(not %q0)
// CHECK-NEXT:   qgate.gate x %q2 ctrl(%q0, not %q1)
// CHECK-NEXT:   qgate.gate t %q0
// CHECK-NEXT: }

// -----

// InlineCall: one caller with one control needs no ancilla. An idle call is skipped.
pbp.specialized(q = 3) {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
  pbp.instance @idle wires 1 family 1 {
  }
  pbp.instance @main wires 3 family 2 {
    pbp.branch 0 case "1" {
      pbp.enter @f <1:3>
    }
    pbp.enter @idle <0:1>
  }
}

// CHECK:      qgate.circuit(q[%q0, %q1, %q2]) {
// CHECK-NEXT:   qgate.gate h %q1 ctrl(%q0)
// CHECK-NEXT:   qgate.gate x %q2 ctrl(%q0, %q1)
// CHECK-NEXT: }

// -----

// FlagManyControls.
pbp.specialized(q = 5) {
  pbp.instance @main wires 5 family 0 {
    pbp.branch 0, 1, 2, 3 case "1011" {
      pbp.apply h 4
      pbp.apply t 4
    }
  }
}

// CHECK:      qgate.circuit(q[%q0, %q1, %q2, %q3, %q4]) {
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%q0, not %q1, %q2, %q3)
// CHECK-NEXT:   qgate.gate h %q4 ctrl(%0)
// CHECK-NEXT:   qgate.gate t %q4 ctrl(%0)
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.release %0
// CHECK-NEXT: }
