// RUN: PBP_ROUNDTRIP
// RUN: PBP_GENERIC_ROUNDTRIP
// RUN: pbp-opt %s -p pbp-merge | filecheck %s --check-prefix MERGED

pbp.specialized(q = 5) {
  pbp.instance @main wires 5 family 0 {
    pbp.branch 4 case "0" {
      pbp.lookup <1:2, 0:1> to <2:4> <0, 3, 1, 6>
    }
  }
}

// CHECK:  pbp.lookup <1:2, 0:1> to <2:4> <0x0, 0x3, 0x1, 0x6>
// MERGED: qgate.lookup [%q1, %q0] to [%q2, %q3] <0x0, 0x3, 0x1, 0x6> ctrl(not %q4)
