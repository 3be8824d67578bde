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

// FuseMultiplexer.
qgate.circuit(q[%u, %v, %s, %t]) {
  qgate.gate x %t ctrl(%u, not %s)
  qgate.gate x %t ctrl(%s, %v)
}

// CHECK:      qgate.circuit(q[%u, %v, %s, %t]) {
// CHECK-NEXT:   qgate.gate x %t ctrl(%u)
// CHECK-NEXT:   qgate.gate x %v ctrl(%u)
// CHECK-NEXT:   qgate.gate x %t ctrl(%v, %s)
// CHECK-NEXT:   qgate.gate x %v ctrl(%u)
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
// CHECK-NEXT:   qgate.gate x %t ctrl(%a)
// CHECK-NEXT:   qgate.gate x %c ctrl(%a)
// CHECK-NEXT:   qgate.gate x %t ctrl(%c, %b)
// CHECK-NEXT:   qgate.gate x %c ctrl(%a)
// CHECK-NEXT: }

// -----

// ReuseAnchor.
qgate.circuit(q[%c, %q, %t]) {
  qgate.gate x %t ctrl(%c, %q)
  %f = qgate.alloc
  %r = qgate.compute x %f ctrl(%c, not %q)
  qgate.gate h %t ctrl(%f)
  qgate.uncompute %r
  qgate.release %f
}

// CHECK:      qgate.circuit(q[%c, %q, %t]) {
// CHECK-NEXT:   %f = qgate.alloc
// CHECK-NEXT:   %r = qgate.compute x %f ctrl(%c, not %q)
// CHECK-NEXT:   qgate.gate x %t ctrl(%f)
// CHECK-NEXT:   qgate.gate x %t ctrl(%c)
// CHECK-NEXT:   qgate.gate h %t ctrl(%f)
// CHECK-NEXT:   qgate.uncompute %r
// CHECK-NEXT:   qgate.release %f
// CHECK-NEXT: }

// -----

// ReuseAnchor in a comparison: the toggles still fuse, and the X takes one Toffoli.
qgate.circuit(q[%c, %a, %b, %t]) {
  qgate.gate x %t ctrl(%c, %a, not %b)
  %f = qgate.alloc
  %r = qgate.compute x %f ctrl(%c, not %a, not %b)
  %s = qgate.compute x %f ctrl(%c, %a, %b)
  qgate.gate h %t ctrl(%f)
  qgate.uncompute %s
  qgate.uncompute %r
  qgate.release %f
}

// CHECK:      qgate.circuit(q[%c, %a, %b, %t]) {
// CHECK-NEXT:   %f = qgate.alloc
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT:   %0 = qgate.compute x %f ctrl(%c, not %b)
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT:   qgate.gate x %c ctrl(%f)
// CHECK-NEXT:   qgate.gate x %t ctrl(%c, not %b)
// CHECK-NEXT:   qgate.gate x %c ctrl(%f)
// CHECK-NEXT:   qgate.gate h %t ctrl(%f)

// -----

// ShareControls.
qgate.circuit(q[%a, %b, %s, %t]) {
  qgate.gate h %s ctrl(%a, not %b)
  qgate.gate x %t ctrl(%a, not %b, %s)
}

// CHECK:      qgate.circuit(q[%a, %b, %s, %t]) {
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%a, not %b)
// CHECK-NEXT:   qgate.gate h %s ctrl(%0)
// CHECK-NEXT:   qgate.gate x %t ctrl(%0, %s)
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.release %0
// CHECK-NEXT: }
