// RUN: pbp-opt %s --split-input-file --qgate-fold-rotations | filecheck %s

// One parity, on either qubit.
qgate.circuit(q[%a, %b]) {
  qgate.gate x %b ctrl(%a)
  qgate.gate rz("1") %b
  qgate.gate x %b ctrl(%a)
  qgate.gate x %a ctrl(%b)
  qgate.gate rz("2") %a
  qgate.gate x %a ctrl(%b)
}

// CHECK:      qgate.circuit(q[%a, %b]) {
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT:   qgate.gate rz("3") %b
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT: }

// -----

// A negated parity turns backwards, and H starts a new one.
qgate.circuit(q[%a, %b]) {
  qgate.gate ph("3") %a
  qgate.gate x %a
  qgate.gate ph("1") %a
  qgate.gate h %a
  qgate.gate ph("1") %a
}

// CHECK:      qgate.circuit(q[%a, %b]) {
// CHECK-NEXT:   qgate.gate ph("2") %a
// CHECK-NEXT:   qgate.gate x %a
// CHECK-NEXT:   qgate.gate h %a
// CHECK-NEXT:   qgate.gate ph("1") %a
// CHECK-NEXT:   qgate.gate gphase("1")
// CHECK-NEXT: }
