// RUN: pbp-opt %s --split-input-file --pbp-merge | filecheck %s

// MergeCall and Anchor: two callers, one body.
pbp.specialized(q = 4) {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
  pbp.instance @main wires 4 family 1 {
    pbp.branch 0, 1 case "00" {
      pbp.enter @f <2:4>
    } case "11" {
      pbp.enter @f <2:4>
    }
  }
}

// CHECK:      qgate.circuit(q[%q0, %q1, %q2, %q3]) {
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(not %q0, not %q1)
// CHECK-NEXT:   %2 = qgate.compute x %0 ctrl(%q0, %q1)
// CHECK-NEXT:   qgate.gate h %q2 ctrl(%0)
// CHECK-NEXT:   qgate.gate x %q3 ctrl(%0, %q2)
// CHECK-NEXT:   qgate.uncompute %2
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.release %0
// CHECK-NEXT: }

// -----

// Anchor: callers that differ in one control need no ancilla.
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
// CHECK-NEXT:   qgate.gate h %q1
// CHECK-NEXT:   qgate.gate x %q2 ctrl(%q1)
// CHECK-NEXT: }

// -----

// Anchor: one caller with two controls gets an ancilla. What follows the call comes after it.
pbp.specialized(q = 4) {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
  pbp.instance @main wires 4 family 1 {
    pbp.branch 0, 1 case "10" {
      pbp.enter @f <2:4>
      pbp.apply s 3
    }
  }
}

// CHECK:      qgate.circuit(q[%q0, %q1, %q2, %q3]) {
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%q0, not %q1)
// CHECK-NEXT:   qgate.gate h %q2 ctrl(%0)
// CHECK-NEXT:   qgate.gate x %q3 ctrl(%0, %q2)
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.release %0
// CHECK-NEXT:   qgate.gate s %q3 ctrl(%q0, not %q1)
// CHECK-NEXT: }

// -----

// GatherParkedCalls and CloseBatch: @f stands off the spine in both arms, and is
// still compiled once.
pbp.specialized(q = 4) {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
  pbp.instance @g wires 2 family 1 {
    pbp.apply t 0
    pbp.apply y 1
    pbp.apply s 1
  }
  pbp.instance @main wires 4 family 2 {
    pbp.branch 0, 1 case "00" {
      pbp.enter @f <2:4>
      pbp.enter @g <2:4>
    } case "11" {
      pbp.enter @f <2:4>
      pbp.enter @g <2:4>
    }
  }
}

// CHECK:      qgate.circuit(q[%q0, %q1, %q2, %q3]) {
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(not %q0, not %q1)
// CHECK-NEXT:   %2 = qgate.compute x %0 ctrl(%q0, %q1)
// CHECK-NEXT:   qgate.gate h %q2 ctrl(%0)
// CHECK-NEXT:   qgate.gate x %q3 ctrl(%0, %q2)
// CHECK-NEXT:   qgate.uncompute %2
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.release %0
// CHECK-NEXT:   %3 = qgate.alloc
// CHECK-NEXT:   %4 = qgate.compute x %3 ctrl(%q0, %q1)
// CHECK-NEXT:   %5 = qgate.compute x %3 ctrl(not %q0, not %q1)
// CHECK-NEXT:   qgate.gate t %q2 ctrl(%3)
// CHECK-NEXT:   qgate.gate y %q3 ctrl(%3)
// CHECK-NEXT:   qgate.gate s %q3 ctrl(%3)
// CHECK-NEXT:   qgate.uncompute %5
// CHECK-NEXT:   qgate.uncompute %4
// CHECK-NEXT:   qgate.release %3
// CHECK-NEXT: }
