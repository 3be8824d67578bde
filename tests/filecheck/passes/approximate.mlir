// RUN: pbp-opt %s --split-input-file -p 'qgate-approximate{error=1e-2}' | filecheck %s

// A rotation near a multiple of π/4 is rounded to it, under a condition too.
qgate.circuit(q[%a, %b]) {
  qgate.gate rx("pi/4 + 1/1000") %a
  %m = qgate.measure %a
  qgate.if %m ph("pi/2 + 1/1000") %b
}

// CHECK:      qgate.circuit(q[%a, %b]) {
// CHECK-NEXT:   qgate.gate h %a
// CHECK-NEXT:   qgate.gate t %a
// CHECK-NEXT:   qgate.gate h %a
// CHECK-NEXT:   %m = qgate.measure %a
// CHECK-NEXT:   qgate.if %m s %b
// CHECK-NEXT:   qgate.if %m gphase("1/2000")
// CHECK-NEXT:   qgate.gate gphase("-pi/8")
// CHECK-NEXT: } {{.*}}{qgate.error = 1.000000e-02 : f64}
