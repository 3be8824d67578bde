// RUN: pbp-opt --pbp-compile %s | filecheck %s
// RUN: xdsl-opt %s -p pbp-compile | filecheck %s
// RUN: pbp-opt %s --pbp-check --pbp-specialize | pbp-opt --pbp-simplify | pbp-opt --pbp-merge \
// RUN:   | pbp-opt --qgate-optimize | pbp-opt --qgate-reuse-ancillas | filecheck %s --check-prefix STAGES

// Other functions and circuits are untouched, and no pbp op is left.
func.func @main(%x: i32) -> i32 {
  %unused = arith.addi %x, %x : i32
  func.return %x : i32
}

qgate.circuit @other(q[%a]) {
  qgate.gate h %a
  qgate.gate h %a
}

pbp.program @bell(q = 2) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
    %b = pbp.qubit %q[2]
    pbp.gate h %a
    pbp.qcase %a case "1" {
      pbp.gate x %b
    }
  }
}

// CHECK:      func.func @main(%x: i32) -> i32 {
// CHECK-NEXT:   %unused = arith.addi %x, %x : i32
// CHECK:      qgate.circuit @other(q[%a]) {
// CHECK-NEXT:   qgate.gate h %a
// CHECK-NEXT:   qgate.gate h %a
// CHECK-NEXT: }
// CHECK-NEXT: qgate.circuit @bell(q[%q0, %q1]) {
// CHECK-NEXT:   qgate.gate h %q0
// CHECK-NEXT:   qgate.gate x %q1 ctrl(%q0)
// CHECK-NEXT: }
// CHECK-NOT:  pbp.

// STAGES:      qgate.circuit @bell(q[%q0, %q1]) {
// STAGES-NEXT:   qgate.gate h %q0
// STAGES-NEXT:   qgate.gate x %q1 ctrl(%q0)
// STAGES-NEXT: }
