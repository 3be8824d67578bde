// RUN: pbp-opt %s --qgate-optimize | filecheck %s

// Cancelling uncovers a swap.
qgate.circuit(q[%a, %b]) {
  qgate.gate x %b ctrl(%a)
  qgate.gate h %a
  qgate.gate h %a
  qgate.gate x %a ctrl(%b)
  qgate.gate x %b ctrl(%a)
  qgate.gate t %a
}

// CHECK:      qgate.circuit(q[%a, %b]) {
// CHECK-NEXT:   qgate.gate t %b
// CHECK-NEXT:   qgate.gate swap %a, %b
// CHECK-NEXT: }
