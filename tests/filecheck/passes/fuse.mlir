// RUN: pbp-opt %s --split-input-file --qgate-fuse=basis=toffoli | filecheck %s

// FuseParity, on computes and their mirror image.
qgate.circuit(q[%c, %a, %b, %t]) {
  %s = qgate.compute x %t ctrl(%c, not %a, not %b)
  %r = qgate.compute x %t ctrl(%c, %a, %b)
  qgate.gate z %t
  qgate.uncompute %r
  qgate.uncompute %s
}

// CHECK:      qgate.circuit(q[%c, %a, %b, %t]) {
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT:   %0 = qgate.compute x %t ctrl(%c, not %b)
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT:   qgate.gate z %t
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT: }

// -----

// Toffolis that share a control need one Toffoli.
qgate.circuit(q[%u, %v, %s, %t]) {
  qgate.gate x %t ctrl(%u, not %s)
  qgate.gate x %t ctrl(%s, %v)
}

// CHECK:      qgate.circuit(q[%u, %v, %s, %t]) {
// CHECK-NEXT:   qgate.gate x %v ctrl(%u)
// CHECK-NEXT:   qgate.gate x %t ctrl(%s, %v)
// CHECK-NEXT:   qgate.gate x %v ctrl(%u)
// CHECK-NEXT:   qgate.gate x %t ctrl(%u)
// CHECK-NEXT: }

// -----

// PassCnot: the majority of three bits takes one Toffoli.
qgate.circuit(q[%a, %b, %c, %t]) {
  qgate.gate x %t ctrl(%a, %b)
  qgate.gate x %b ctrl(%a)
  qgate.gate x %t ctrl(%b, %c)
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %t]) {
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT:   qgate.gate x %c ctrl(%a)
// CHECK-NEXT:   qgate.gate x %t ctrl(%b, %c)
// CHECK-NEXT:   qgate.gate x %c ctrl(%a)
// CHECK-NEXT:   qgate.gate x %t ctrl(%a)
// CHECK-NEXT: }

// -----

// A swap is no toggle.
qgate.circuit(q[%a, %b, %c, %t]) {
  qgate.gate x %t ctrl(not %a, %b, %c)
  %f = qgate.alloc
  %k = qgate.compute x %f ctrl(%a, %b, %c)
  %l = qgate.compute swap %c, %f ctrl(%a, %b)
  qgate.gate t %f
  qgate.uncompute %l
  qgate.uncompute %k
  qgate.release %f
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %t]) {
// CHECK-NEXT:   qgate.gate x %t ctrl(not %a, %b, %c)
// CHECK-NEXT:   %f = qgate.alloc
// CHECK-NEXT:   %k = qgate.compute x %f ctrl(%a, %b, %c)
// CHECK-NEXT:   %l = qgate.compute swap %c, %f ctrl(%a, %b)

// -----

// PassCnot keeps the state of a control that the CNOT does not flip there.
qgate.circuit(q[%a, %b, %c, %t]) {
  qgate.gate x %t ctrl(not %a, %b)
  qgate.gate x %b ctrl(%a)
  qgate.gate x %t ctrl(%b, %c)
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %t]) {
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT:   qgate.gate x %c ctrl(%a)
// CHECK-NEXT:   qgate.gate x %t ctrl(%b, not %c)
// CHECK-NEXT:   qgate.gate x %c ctrl(%a)
// CHECK-NEXT: }

// -----

// PassCnot moves only a Toffoli, and only past a CNOT.
qgate.circuit(q[%a, %b, %c, %t]) {
  qgate.gate h %t ctrl(%a, %b)
  qgate.gate x %b ctrl(%a)
  qgate.gate x %t ctrl(%b, %c)
  qgate.gate h %c ctrl(%b)
  qgate.gate x %t ctrl(%a, %b)
  %r = qgate.compute x %b ctrl(%a)
  qgate.gate x %t ctrl(%b, %c)
  qgate.uncompute %r
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %t]) {
// CHECK-NEXT:   qgate.gate h %t ctrl(%a, %b)
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT:   qgate.gate x %t ctrl(%b, %c)
// CHECK-NEXT:   qgate.gate h %c ctrl(%b)
// CHECK-NEXT:   qgate.gate x %t ctrl(%a, %b)
// CHECK-NEXT:   %r = qgate.compute x %b ctrl(%a)
// CHECK-NEXT:   qgate.gate x %t ctrl(%b, %c)
// CHECK-NEXT:   qgate.uncompute %r
// CHECK-NEXT: }

// -----

// PassCnot moves nothing that would not fuse.
qgate.circuit(q[%a, %b, %c, %t]) {
  qgate.gate x %t ctrl(%a, %b)
  qgate.gate x %b ctrl(%a)
  qgate.gate h %t ctrl(%b, %c)
  qgate.gate x %t ctrl(%a, %b)
  qgate.gate x %b ctrl(%a)
  qgate.gate x %c ctrl(%b, %t)
  qgate.gate x %t ctrl(%a, %b)
  qgate.gate x %b ctrl(%a)
  qgate.gate x %t ctrl(%a, %b)
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %t]) {
// CHECK-NEXT:   qgate.gate x %t ctrl(%a, %b)
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT:   qgate.gate h %t ctrl(%b, %c)
// CHECK-NEXT:   qgate.gate x %t ctrl(%a, %b)
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT:   qgate.gate x %c ctrl(%b, %t)
// CHECK-NEXT:   qgate.gate x %t ctrl(%a, %b)
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT:   qgate.gate x %t ctrl(%a, %b)
// CHECK-NEXT: }

// -----

// A sum of computes stays, since each promises less about its last control.
qgate.circuit(q[%a, %b, %c, %t]) {
  %r = qgate.compute x %t ctrl(%a, %b)
  %s = qgate.compute x %t ctrl(%b, %c)
  qgate.gate z %t
  qgate.uncompute %s
  qgate.uncompute %r
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %t]) {
// CHECK-NEXT:   %r = qgate.compute x %t ctrl(%a, %b)
// CHECK-NEXT:   %s = qgate.compute x %t ctrl(%b, %c)
// CHECK-NEXT:   qgate.gate z %t
// CHECK-NEXT:   qgate.uncompute %s
// CHECK-NEXT:   qgate.uncompute %r
// CHECK-NEXT: }

// -----

// Toffolis fuse across gates that they commute with.
qgate.circuit @apart(q[%u, %v, %s, %t]) {
  qgate.gate x %t ctrl(%u, %s)
  qgate.gate t %u
  qgate.gate x %t ctrl(%v, %s)
}

// CHECK:      qgate.circuit @apart(q[%u, %v, %s, %t]) {
// CHECK-NEXT:   qgate.gate t %u
// CHECK-NEXT:   qgate.gate x %v ctrl(%u)
// CHECK-NEXT:   qgate.gate x %t ctrl(%v, %s)
// CHECK-NEXT:   qgate.gate x %v ctrl(%u)
// CHECK-NEXT: }
