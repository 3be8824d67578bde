// canonicalize, cse and dce change nothing, before or after, in either driver.

// RUN: pbp-opt %examples/sum3.pbp --pbp-compile=n=7 -t qasm3 -o %t.plain
// RUN: pbp-opt %examples/sum3.pbp -p canonicalize,cse,dce --pbp-compile=n=7 -p cse,dce,canonicalize -t qasm3 | diff - %t.plain
// RUN: xdsl-opt %examples/sum3.pbp -p 'cse,canonicalize,dce,pbp-compile{n=7},canonicalize,cse,dce' -t pbp-qasm3 | diff - %t.plain
// RUN: xdsl-opt %examples/sum3.pbp -p 'pbp-specialize{n=7},canonicalize,cse,dce,pbp-compile' -t pbp-qasm3 | diff - %t.plain
// RUN: pbp-opt %examples/sum3.pbp -f 'pbp{n=7}' | xdsl-opt -p cse,pbp-compile,cse -t pbp-qasm3 | diff - %t.plain

// Nor do they merge two allocations, or remove what can fail.
// RUN: xdsl-opt %s -p canonicalize,cse,dce | filecheck %s

qgate.circuit(q[%a]) {
  %f = qgate.alloc
  %g = qgate.alloc
  qgate.gate z %f ctrl(%g)
  qgate.gate z %f ctrl(%g)
  qgate.release %f
  qgate.release %g
}

// CHECK:      %f = qgate.alloc
// CHECK-NEXT: %g = qgate.alloc
// CHECK-NEXT: qgate.gate z %f ctrl(%g)
// CHECK-NEXT: qgate.gate z %f ctrl(%g)

pbp.program(q) {
  pbp.main(%q) {
    %dead = pbp.remove %q[8]
    %checked = pbp.remove %q[9] strict
    %control = pbp.qubit %q[9]
    pbp.qcase %control
  }
}

// CHECK:      pbp.main(%q) {
// CHECK-NEXT:   %checked = pbp.remove %q[9] strict
// CHECK-NEXT:   %control = pbp.qubit %q[9]
// CHECK-NEXT:   pbp.qcase %control
