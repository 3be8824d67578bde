// RUN: PBP_ROUNDTRIP
// RUN: PBP_GENERIC_ROUNDTRIP

qgate.circuit @all(q[%a, %b], r[%c]) {
  qgate.gate h %a
  qgate.gate ph("pi/2**2000") %b ctrl(%a)
  qgate.gate rx("3*pi/8 - 0.1") %c ctrl(not %a, %b)
  qgate.gate swap %a, %b ctrl(%c)
  qgate.gate opaque("U") %c
  qgate.gate gphase("-pi/4")
  %flag = qgate.alloc
  %token = qgate.compute x %flag ctrl(%a, not %b)
  qgate.gate z %c ctrl(%flag) attributes {note = "kept"}
  qgate.uncompute %token
  qgate.release %flag
}

// CHECK:      qgate.circuit @all(q[%a, %b], r[%c]) {
// CHECK-NEXT:   qgate.gate h %a
// CHECK-NEXT:   qgate.gate ph("pi/2**2000") %b ctrl(%a)
// CHECK-NEXT:   qgate.gate rx("3*pi/8 - 1/10") %c ctrl(not %a, %b)
// CHECK-NEXT:   qgate.gate swap %a, %b ctrl(%c)
// CHECK-NEXT:   qgate.gate opaque("U") %c
// CHECK-NEXT:   qgate.gate gphase("-pi/4")
// CHECK-NEXT:   %flag = qgate.alloc
// CHECK-NEXT:   %token = qgate.compute x %flag ctrl(%a, not %b)
// CHECK-NEXT:   qgate.gate z %c ctrl(%flag) attributes {note = "kept"}
// CHECK-NEXT:   qgate.uncompute %token
// CHECK-NEXT:   qgate.release %flag
// CHECK-NEXT: }

// A register may be empty, and attributes may follow an op as usual in MLIR.
qgate.circuit(q[%d], r[]) {
  qgate.gate h %d {note = 1 : i32}
  %token = qgate.compute x %d {note}
  qgate.uncompute %token {note}
} {note}

qgate.circuit(q[]) {
  qgate.gate gphase("pi") {note}
}

// CHECK:      qgate.circuit(q[%d], r[]) {
// CHECK-NEXT:   qgate.gate h %d {{(attributes )?}}{note = 1 : i32}
// CHECK-NEXT:   %token = qgate.compute x %d {{(attributes )?}}{note}
// CHECK-NEXT:   qgate.uncompute %token {note}
// CHECK-NEXT: } {{(attributes )?}}{note}
// CHECK-NEXT: qgate.circuit(q[]) {
// CHECK-NEXT:   qgate.gate gphase("pi") {{(attributes )?}}{note}
// CHECK-NEXT: }
