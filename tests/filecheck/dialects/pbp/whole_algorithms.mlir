// RUN: PBP_ROUNDTRIP
// RUN: PBP_GENERIC_ROUNDTRIP

// CHECK:      pbp.program(q) {
pbp.program(q) {
  // CHECK-NEXT: pbp.proc @f[%k, %t : !pbp.data](%a?, %b) {
  pbp.proc @f[%k, %t : !pbp.data](%a?, %b) {
    // CHECK-NEXT: %both = pbp.join %a, %b
    %both = pbp.join %a, %b
    // CHECK-NEXT: %d = pbp.gcd %k, %k
    %d = pbp.gcd %k, %k
    // CHECK-NEXT: %word = pbp.power_mod %k, %d, %k
    %word = pbp.power_mod %k, %d, %k
    // CHECK-NEXT: %holds = arith.constant true
    %holds = arith.constant true
    // CHECK-NEXT: pbp.require %holds, "plain"
    pbp.require %holds, "plain"
    // CHECK-NEXT: pbp.require %holds, "{} and {}", %k, %t : !pbp.data
    pbp.require %holds, "{} and {}", %k, %t : !pbp.data
    // CHECK-NEXT: %rows = pbp.literal {{\[}}[1, "1/2"], []]
    %rows = pbp.literal [[1, "1/2"], []]
    // CHECK-NEXT: %table = pbp.tabulate %i < %k {
    // CHECK-NEXT:   pbp.yield %i : index
    // CHECK-NEXT: }
    %table = pbp.tabulate %i < %k {
      pbp.yield %i : index
    }
    // CHECK-NEXT: %real = pbp.promote %table : !pbp.data by [%k, %rows : !pbp.data]
    %real = pbp.promote %table : !pbp.data by [%k, %rows : !pbp.data]
    // CHECK-NEXT: pbp.xor %both, %word
    pbp.xor %both, %word
  }
  // CHECK:      pbp.proc @g[%u : !pbp.procedure, %k](%a, %b) {
  pbp.proc @g[%u : !pbp.procedure, %k](%a, %b) {
    // CHECK-NEXT: %v = pbp.bind %u[%k]
    %v = pbp.bind %u[%k]
    // CHECK-NEXT: pbp.invoke %v(%a, %b)
    pbp.invoke %v(%a, %b)
    // CHECK-NEXT: pbp.invoke inverse %v(%b, %a)
    pbp.invoke inverse %v(%b, %a)
    // CHECK-NEXT: %f = pbp.closure @f[%k]
    %f = pbp.closure @f[%k]
    // CHECK-NEXT: %g = pbp.closure @g
    %g = pbp.closure @g
    // CHECK-NEXT: pbp.call @g[%f : !pbp.procedure, %k](%a, %b)
    pbp.call @g[%f : !pbp.procedure, %k](%a, %b)
  }
  pbp.main(%q) {
  }
}
