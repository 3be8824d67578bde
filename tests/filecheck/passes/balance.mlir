// RUN: pbp-opt %s --split-input-file --qgate-balance | filecheck %s

// A chain becomes a tree on the same ancillas. Controls keep their states, and CNOTs their places.
qgate.circuit(q[%a, %b, %c, %d, %t]) {
  %f = qgate.alloc
  %k = qgate.compute x %f ctrl(%a, not %b)
  %g = qgate.alloc
  qgate.gate x %c ctrl(%d)
  %l = qgate.compute x %g ctrl(%f, not %c)
  qgate.gate h %t ctrl(%g, %d)
  qgate.uncompute %l
  qgate.gate x %c ctrl(%d)
  qgate.release %g
  qgate.uncompute %k
  qgate.release %f
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %d, %t]) {
// CHECK-NEXT:   %f = qgate.alloc
// CHECK-NEXT:   %g = qgate.alloc
// CHECK-NEXT:   qgate.gate x %c ctrl(%d)
// CHECK-NEXT:   %0 = qgate.compute x %f ctrl(%a, not %b)
// CHECK-NEXT:   %1 = qgate.compute x %g ctrl(not %c, %d)
// CHECK-NEXT:   qgate.gate h %t ctrl(%f, %g)
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.uncompute %0
// CHECK-NEXT:   qgate.gate x %c ctrl(%d)
// CHECK-NEXT:   qgate.release %g
// CHECK-NEXT:   qgate.release %f
// CHECK-NEXT: }

// -----

// A flag with two readers is the root.
qgate.circuit(q[%a, %b, %c, %d, %t]) {
  %f = qgate.alloc
  %k = qgate.compute x %f ctrl(%a, %b)
  %g = qgate.alloc
  %l = qgate.compute x %g ctrl(%f, %c)
  %h = qgate.alloc
  %m = qgate.compute x %h ctrl(%g, %d)
  qgate.gate h %t ctrl(%h)
  qgate.gate t %t ctrl(%h)
  qgate.uncompute %m
  qgate.release %h
  qgate.uncompute %l
  qgate.release %g
  qgate.uncompute %k
  qgate.release %f
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %d, %t]) {
// CHECK:        %0 = qgate.compute x %f ctrl(%a, %b)
// CHECK-NEXT:   %1 = qgate.compute x %g ctrl(%c, %d)
// CHECK-NEXT:   %2 = qgate.compute x %h ctrl(%f, %g)
// CHECK-NEXT:   qgate.gate h %t ctrl(%h)
// CHECK-NEXT:   qgate.gate t %t ctrl(%h)
// CHECK-NEXT:   qgate.uncompute %2
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.uncompute %0

// -----

// The promise lets %d change where %a fails, but an AND of %c and %d would see that.
qgate.circuit(q[%a, %b, %c, %d, %t]) {
  %f = qgate.alloc
  %k = qgate.compute x %f ctrl(%a, %b)
  %g = qgate.alloc
  %l = qgate.compute x %g ctrl(%f, %c)
  %h = qgate.alloc
  %m = qgate.compute x %h ctrl(%g, %d)
  qgate.gate h %t ctrl(%h)
  qgate.gate h %d ctrl(not %a)
  qgate.uncompute %m
  qgate.release %h
  qgate.uncompute %l
  qgate.release %g
  qgate.uncompute %k
  qgate.release %f
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %d, %t]) {
// CHECK:        %l = qgate.compute x %g ctrl(%f, %c)
// CHECK:        %m = qgate.compute x %h ctrl(%g, %d)

// -----

// A tree stays as it is.
qgate.circuit(q[%a, %b, %c, %d, %t]) {
  %f = qgate.alloc
  %k = qgate.compute x %f ctrl(%a, %c)
  %g = qgate.alloc
  %l = qgate.compute x %g ctrl(%b, %d)
  qgate.gate x %t ctrl(%f, %g)
  qgate.uncompute %l
  qgate.release %g
  qgate.uncompute %k
  qgate.release %f
}

// CHECK:      qgate.circuit(q[%a, %b, %c, %d, %t]) {
// CHECK:        %k = qgate.compute x %f ctrl(%a, %c)
// CHECK:        %l = qgate.compute x %g ctrl(%b, %d)
