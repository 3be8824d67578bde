// RUN: pbp-opt %s --qgate-cancel=keep-sparse=true | filecheck %s --check-prefixes CHECK,SPARSE
// RUN: pbp-opt %s --qgate-cancel | filecheck %s

// With keep-sparse, only close H gates cancel. Other gates do at any distance.
qgate.circuit(q[%a, %b, %c, %d]) {
  qgate.gate h %a
  qgate.gate x %b
  qgate.gate h %c
  qgate.gate opaque("U") %d
  qgate.gate h %c
  qgate.gate opaque("U") %d
  qgate.gate opaque("U") %d
  qgate.gate opaque("U") %d
  qgate.gate opaque("U") %d
  qgate.gate opaque("U") %d
  qgate.gate opaque("U") %d
  qgate.gate opaque("U") %d
  qgate.gate opaque("U") %d
  qgate.gate opaque("U") %d
  qgate.gate opaque("U") %d
  qgate.gate opaque("U") %d
  qgate.gate opaque("V") %d
  qgate.gate x %b
  qgate.gate h %a
}

// CHECK:       qgate.circuit(q[%a, %b, %c, %d]) {
// SPARSE-NEXT:   qgate.gate h %a
// CHECK-NEXT:    qgate.gate opaque("U") %d
// CHECK:         qgate.gate opaque("V") %d
// SPARSE-NEXT:   qgate.gate h %a
// CHECK-NEXT:  }
