// RUN: PBP_ROUNDTRIP
// RUN: PBP_GENERIC_ROUNDTRIP
// RUN: xdsl-opt %s -p cse,dce,canonicalize | filecheck %s

qgate.circuit(q[%a, %b]) {
  %flag = qgate.alloc
  %outcome = qgate.measure %flag
  %unread = qgate.measure %flag {note = "kept"}
  qgate.if %outcome z %b ctrl(not %a)
  qgate.if %outcome z %b ctrl(not %a)
  qgate.if %outcome gphase("pi/2")
  qgate.if %outcome x %flag attributes {note = "kept"}
  qgate.release %flag
}

// CHECK:      qgate.circuit(q[%a, %b]) {
// CHECK-NEXT:   %flag = qgate.alloc
// CHECK-NEXT:   %outcome = qgate.measure %flag
// CHECK-NEXT:   %unread = qgate.measure %flag {note = "kept"}
// CHECK-NEXT:   qgate.if %outcome z %b ctrl(not %a)
// CHECK-NEXT:   qgate.if %outcome z %b ctrl(not %a)
// CHECK-NEXT:   qgate.if %outcome gphase("pi/2")
// CHECK-NEXT:   qgate.if %outcome x %flag {{(attributes )?}}{note = "kept"}
// CHECK-NEXT:   qgate.release %flag
// CHECK-NEXT: }
