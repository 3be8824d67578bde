// RUN: pbp-opt %s --split-input-file --qgate-absorb-swaps | filecheck %s

// RecogniseSwap, with an unrelated gate in between.
qgate.circuit(q[%a, %b, %c, %d]) {
  qgate.gate x %b ctrl(not %c, %a)
  qgate.gate h %d
  qgate.gate x %a ctrl(not %c, %b)
  qgate.gate x %b ctrl(not %c, %a)
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %d]) {
// CHECK-NEXT:   qgate.gate h %d
// CHECK-NEXT:   qgate.gate swap %a, %b ctrl(not %c)
// CHECK-NEXT: }

// -----

// An open control is not part of a swap.
qgate.circuit(q[%a, %b]) {
  qgate.gate x %b ctrl(%a)
  qgate.gate x %a ctrl(not %b)
  qgate.gate x %b ctrl(%a)
}

// CHECK:      qgate.circuit(q[%a, %b]) {
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT:   qgate.gate x %a ctrl(not %b)
// CHECK-NEXT:   qgate.gate x %b ctrl(%a)
// CHECK-NEXT: }

// -----

// AbsorbSwap: four swaps leave two.
qgate.circuit(q[%a, %b, %c]) {
  qgate.gate swap %a, %b
  qgate.gate h %a
  qgate.gate swap %b, %c
  qgate.gate swap %a, %c
  qgate.gate t %c
  qgate.gate swap %a, %b
  qgate.gate s %b
}

// CHECK:      qgate.circuit(q[%a, %b, %c]) {
// CHECK-NEXT:   qgate.gate h %b
// CHECK-NEXT:   qgate.gate t %b
// CHECK-NEXT:   qgate.gate s %a
// CHECK-NEXT:   qgate.gate swap %a, %c
// CHECK-NEXT:   qgate.gate swap %b, %c
// CHECK-NEXT: }

// -----

// No renaming comes between a compute and its uncompute.
qgate.circuit(q[%a, %b, %c]) {
  %t = qgate.compute x %c ctrl(%a)
  qgate.gate swap %a, %b
  qgate.gate swap %a, %b
  qgate.uncompute %t
}

// CHECK:      qgate.circuit(q[%a, %b, %c]) {
// CHECK-NEXT:   %t = qgate.compute x %c ctrl(%a)
// CHECK-NEXT:   qgate.gate swap %a, %b
// CHECK-NEXT:   qgate.gate swap %a, %b
// CHECK-NEXT:   qgate.uncompute %t
// CHECK-NEXT: }

// -----

// An uncompute reads the controls of its compute, by the names that they have after renaming.
qgate.circuit(q[%a, %b, %c, %d]) {
  qgate.gate swap %a, %b
  %k = qgate.compute x %d ctrl(%a)
  qgate.gate x %c ctrl(%a)
  qgate.gate x %a ctrl(%c)
  qgate.gate x %a ctrl(%c)
  qgate.uncompute %k
  qgate.gate x %c ctrl(%a)
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %d]) {
// CHECK-NEXT:   %k = qgate.compute x %d ctrl(%b)
// CHECK-NEXT:   qgate.gate x %c ctrl(%b)
// CHECK-NEXT:   qgate.gate x %b ctrl(%c)
// CHECK-NEXT:   qgate.gate x %b ctrl(%c)
// CHECK-NEXT:   qgate.uncompute %k
// CHECK-NEXT:   qgate.gate x %c ctrl(%b)
// CHECK-NEXT:   qgate.gate swap %a, %b
// CHECK-NEXT: }

// -----

// A measurement and a conditional gate are renamed too. A conditional swap stays.
qgate.circuit(q[%a, %b, %c]) {
  qgate.gate swap %a, %b
  %m = qgate.measure %a
  qgate.if %m swap %b, %c
}

// CHECK:      qgate.circuit(q[%a, %b, %c]) {
// CHECK-NEXT:   %m = qgate.measure %b
// CHECK-NEXT:   qgate.if %m swap %a, %c
// CHECK-NEXT:   qgate.gate swap %a, %b
// CHECK-NEXT: }
