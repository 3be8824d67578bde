// RUN: pbp-opt %s -p 'qgate-hamming-weights{uncompute=measure}' | filecheck %s
// RUN: pbp-opt %s -p 'qgate-hamming-weights{ancillas=0}' | filecheck %s --check-prefix NONE

// Three rotations by one angle become two, on a sum and its carry.
qgate.circuit(q[%a, %b, %c]) {
  qgate.gate ph("1/5") %a
  qgate.gate rx("1/5") %b
  qgate.gate rz("-1/5") %c
}

// CHECK:      %[[CARRY:.*]] = qgate.alloc
// CHECK:      qgate.gate ph("1/5") %c
// CHECK-NEXT: qgate.gate ph("2/5") %[[CARRY]]
// CHECK:      qgate.measure %[[CARRY]]

// NONE:      qgate.gate ph("1/5") %a
// NONE-NEXT: qgate.gate rx("1/5") %b
// NONE-NEXT: qgate.gate rz("-1/5") %c
