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
  pbp.main(%q) {
  }
}
