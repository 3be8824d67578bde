// RUN: pbp-opt %s --pbp-merge=strategy=in-depth | filecheck %s

// Each call is compiled on its own.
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
// CHECK-NEXT:   qgate.gate h %q2 ctrl(not %q0, not %q1)
// CHECK-NEXT:   qgate.gate x %q3 ctrl(not %q0, not %q1, %q2)
// CHECK-NEXT:   qgate.gate h %q2 ctrl(%q0, %q1)
// CHECK-NEXT:   qgate.gate x %q3 ctrl(%q0, %q1, %q2)
// CHECK-NEXT: }
