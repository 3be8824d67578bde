// RUN: pbp-opt %s --split-input-file --qgate-reorder | filecheck %s

// The control that is needed next goes first.
qgate.circuit(q[%a, %b, %c]) {
  qgate.gate h %a
  qgate.gate t %a ctrl(%c)
  qgate.gate s %a ctrl(%b)
  qgate.gate h %b
  qgate.gate s %b ctrl(%c)
  qgate.gate h %c
}

// CHECK:      qgate.circuit(q[%a, %b, %c]) {
// CHECK-NEXT:   qgate.gate h %a
// CHECK-NEXT:   qgate.gate s %a ctrl(%b)
// CHECK-NEXT:   qgate.gate h %b
// CHECK-NEXT:   qgate.gate t %a ctrl(%c)
// CHECK-NEXT:   qgate.gate s %b ctrl(%c)
// CHECK-NEXT:   qgate.gate h %c
// CHECK-NEXT: }

// -----

// A gate fills a gap, but passes no measurement.
qgate.circuit(q[%a, %b, %c, %d, %e]) {
  qgate.gate z %b ctrl(%a)
  qgate.gate z %c ctrl(%b)
  qgate.gate z %d ctrl(%c)
  qgate.gate z %e ctrl(%d)
  %m = qgate.measure %e
  qgate.if %m x %a
  qgate.gate t %e
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %d, %e]) {
// CHECK-NEXT:   qgate.gate z %b ctrl(%a)
// CHECK-NEXT:   qgate.gate z %d ctrl(%c)
// CHECK-NEXT:   qgate.gate z %c ctrl(%b)
// CHECK-NEXT:   qgate.gate z %e ctrl(%d)
// CHECK-NEXT:   %m = qgate.measure %e
// CHECK-NEXT:   qgate.if %m x %a
// CHECK-NEXT:   qgate.gate t %e
// CHECK-NEXT: }

// -----

// Gates that would need scratch keep their order, since neighbours share it.
qgate.circuit(q[%a, %b, %c, %d, %e, %f, %g]) {
  qgate.gate h %a
  qgate.gate t %c ctrl(%a, %b)
  qgate.gate t %e ctrl(%c, %d)
  qgate.gate t %g ctrl(%e, %f)
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %d, %e, %f, %g]) {
// CHECK-NEXT:   qgate.gate h %a
// CHECK-NEXT:   qgate.gate t %c ctrl(%a, %b)
// CHECK-NEXT:   qgate.gate t %e ctrl(%c, %d)
// CHECK-NEXT:   qgate.gate t %g ctrl(%e, %f)
// CHECK-NEXT: }
