// RUN: pbp-opt %s --split-input-file --pbp-merge=permute=always | filecheck %s

// PermuteArguments: only the wire that the body uses moves.
pbp.specialized(q = 5) {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply t 0
  }
  pbp.instance @main wires 5 family 1 {
    pbp.branch 0 case "0" {
      pbp.enter @f <1:3>
    } case "1" {
      pbp.enter @f <3:5>
    }
  }
}

// CHECK:      qgate.circuit(q[%q0, %q1, %q2, %q3, %q4]) {
// CHECK-NEXT:   qgate.gate swap %q1, %q3 ctrl(%q0)
// CHECK-NEXT:   qgate.gate h %q1
// CHECK-NEXT:   qgate.gate t %q1
// CHECK-NEXT:   qgate.gate swap %q1, %q3 ctrl(%q0)
// CHECK-NEXT: }

// -----

// The body only reads what moves, so the swap is a compute.
pbp.specialized(q = 4) {
  pbp.instance @f wires 2 family 0 {
    pbp.apply x 1 ctrl(0)
  }
  pbp.instance @main wires 4 family 1 {
    pbp.branch 0 case "0" {
      pbp.enter @f <1:2, 3:4>
    } case "1" {
      pbp.enter @f <2:4>
    }
  }
}

// CHECK:      qgate.circuit(q[%q0, %q1, %q2, %q3]) {
// CHECK-NEXT:   %0 = qgate.compute swap %q1, %q2 ctrl(%q0)
// CHECK-NEXT:   qgate.gate x %q3 ctrl(%q1)
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT: }

// -----

// The permutation displaces a control, so the arm that depends on it first gets a flag.
pbp.specialized(q = 3) {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
  pbp.instance @main wires 3 family 1 {
    pbp.branch 0 case "0" {
      pbp.enter @f <1:2>
    } case "1" {
      pbp.branch 1 case "1" {
        pbp.enter @f <2:3>
      }
    }
  }
}

// CHECK:      qgate.circuit(q[%q0, %q1, %q2]) {
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%q0, %q1)
// CHECK-NEXT:   qgate.gate swap %q1, %q2 ctrl(%0)
// CHECK-NEXT:   %2 = qgate.alloc
// CHECK-NEXT:   %3 = qgate.compute x %2 ctrl(not %q0)
// CHECK-NEXT:   %4 = qgate.compute x %2 ctrl(%0)
// CHECK-NEXT:   qgate.gate h %q1 ctrl(%2)
// CHECK-NEXT:   qgate.uncompute %4
// CHECK-NEXT:   qgate.uncompute %3
// CHECK-NEXT:   qgate.release %2
// CHECK-NEXT:   qgate.gate swap %q1, %q2 ctrl(%0)
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.release %0
// CHECK-NEXT: }
