// RUN: pbp-opt %s --qgate-fuse=basis=cx | filecheck %s --check-prefix CX
// RUN: pbp-opt %s --qgate-fuse=basis=native | filecheck %s --check-prefix NATIVE

// Computes share a frame instead. Native gates have no cost to trade.
qgate.circuit(q[%u, %v, %s, %t]) {
  %p = qgate.compute x %t ctrl(%u, %s)
  %r = qgate.compute x %t ctrl(%v, %s)
  qgate.gate z %t
  qgate.uncompute %r
  qgate.uncompute %p
  qgate.gate x %t ctrl(%u, %s)
  qgate.gate x %t ctrl(%v, %s)
}

// CX:          %p = qgate.compute x %t ctrl(%u, %s)
// CX-NEXT:     %r = qgate.compute x %t ctrl(%v, %s)
// CX:          qgate.uncompute %p
// CX-NEXT:     qgate.gate x %v ctrl(%u)

// NATIVE:      qgate.uncompute %p
// NATIVE-NEXT: qgate.gate x %t ctrl(%u, %s)
// NATIVE-NEXT: qgate.gate x %t ctrl(%v, %s)
