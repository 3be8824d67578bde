// RUN: pbp-opt %s --split-input-file --verify-diagnostics | filecheck %s

// CHECK: expected one word for each value of the address
pbp.specialized(q = 2) { pbp.instance @main wires 2 family 0 { pbp.lookup <0:1> to <1:2> <0x1> } }

// -----
// CHECK: a look-up cannot use one wire twice
pbp.specialized(q = 2) { pbp.instance @main wires 2 family 0 { pbp.lookup <0:1> to <0:2> <0x0, 0x1> } }

// -----
// CHECK: a wire is out of range
pbp.specialized(q = 2) { pbp.instance @main wires 2 family 0 { pbp.lookup <> to <0:3> <0x1> } }

// -----
// CHECK: a control is used in its own branch
pbp.specialized(q = 2) {
  pbp.instance @main wires 2 family 0 { pbp.branch 0 case "1" { pbp.lookup <> to <0:2> <0x1> } }
}
