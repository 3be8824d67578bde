// RUN: pbp-opt %s --split-input-file --verify-diagnostics --parsing-diagnostics | filecheck %s

// CHECK: expected only instances, and at least one
pbp.specialized(q = 1) {}

// -----

// CHECK: an instance has 1 to 2,000,000 wires
pbp.specialized(q = 1) {
  pbp.instance @main wires 0 family 0 {
  }
}

// -----

// CHECK: the last instance needs one wire for each qubit
pbp.specialized(q = 1) {
  pbp.instance @main wires 2 family 0 {
  }
}

// -----

// CHECK: a wire is out of range: the instance has 1
pbp.specialized(q = 1) {
  pbp.instance @main wires 1 family 0 {
    pbp.apply h 1
  }
}

// -----

// CHECK: 'gphase' is not a gate of a program
pbp.specialized(q = 1) {
  pbp.instance @main wires 1 family 0 {
    pbp.apply gphase("pi")
  }
}

// -----

// CHECK: no earlier instance is named 'main'
pbp.specialized(q = 1) {
  pbp.instance @main wires 1 family 0 {
    pbp.enter @main <0:1>
  }
}

// -----

// CHECK: expected 2 distinct wires
pbp.specialized(q = 2) {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
  pbp.instance @main wires 2 family 1 {
    pbp.enter @f <0:1, 0:1>
  }
}

// -----

// CHECK: 'qgate.alloc' cannot stand in an instance
pbp.specialized(q = 1) {
  pbp.instance @main wires 1 family 0 {
    %a = qgate.alloc
  }
}

// -----

// CHECK: one qubit is used twice here
pbp.specialized(q = 1) {
  pbp.instance @main wires 1 family 0 {
    pbp.apply x 0 ctrl(0)
  }
}

// -----

// CHECK: a control is used in its own branch
pbp.specialized(q = 2) {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
  pbp.instance @main wires 2 family 1 {
    pbp.branch 1 case "1" {
      pbp.enter @f <0:2>
    }
  }
}
