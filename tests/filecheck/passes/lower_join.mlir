// RUN: pbp-opt %s --split-input-file -p 'qgate-lower{basis=cx join=true}' | filecheck %s

// Toggles with one last control share their frame, whatever the states of their controls.
qgate.circuit(q[%u, %v, %s, %t]) {
  %p = qgate.compute x %t ctrl(not %u, not %s)
  %r = qgate.compute x %t ctrl(%v, %s)
  qgate.gate z %t
  qgate.uncompute %r
  qgate.uncompute %p
}

// CHECK:      qgate.circuit(q[%u, %v, %s, %t]) {
// CHECK-NEXT:   qgate.gate x %u
// CHECK-NEXT:   qgate.gate h %t
// CHECK-NEXT:   qgate.gate t %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%s)
// CHECK-NEXT:   qgate.gate t %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%u)
// CHECK-NEXT:   qgate.gate sdg %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%v)
// CHECK-NEXT:   qgate.gate t %t
// CHECK-NEXT:   qgate.gate x %t ctrl(%s)
// CHECK-NEXT:   qgate.gate tdg %t
// CHECK-NEXT:   qgate.gate h %t
// CHECK-NEXT:   qgate.gate z %t

// -----

// Phases on a shared control add up, and their sum gets its name.
qgate.circuit(q[%c, %a, %b]) {
  qgate.gate ph("pi/4") %a ctrl(%c)
  qgate.gate ph("pi/4") %b ctrl(%c)
}

// CHECK:      qgate.circuit(q[%c, %a, %b]) {
// CHECK-NEXT:   qgate.gate ph("pi/8") %a
// CHECK-NEXT:   qgate.gate x %a ctrl(%c)
// CHECK-NEXT:   qgate.gate ph("-pi/8") %a
// CHECK-NEXT:   qgate.gate x %a ctrl(%c)
// CHECK-NEXT:   qgate.gate ph("pi/8") %b
// CHECK-NEXT:   qgate.gate x %b ctrl(%c)
// CHECK-NEXT:   qgate.gate ph("-pi/8") %b
// CHECK-NEXT:   qgate.gate x %b ctrl(%c)
// CHECK-NEXT:   qgate.gate t %c
// CHECK-NEXT: }
