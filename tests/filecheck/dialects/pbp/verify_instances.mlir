// RUN: pbp-opt %s --split-input-file --verify-diagnostics --parsing-diagnostics | filecheck %s

// CHECK: expected only instances, and at least one
pbp.specialized(q = 1) {}

// -----

// CHECK: an instance has 0 to 2,000,000 wires
pbp.specialized(q = 1) {
  pbp.instance @main wires -1 family 0 {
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

// CHECK: gphase takes no controls
pbp.specialized(q = 1) {
  pbp.instance @main wires 1 family 0 {
    pbp.apply gphase("pi") ctrl(0)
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

// -----

// CHECK: this range ends before it starts
pbp.specialized(q = 3) {
  pbp.instance @main wires 3 family 0 {
    pbp.enter @f <0:1, 9:3>
  }
}

// -----

// CHECK: the number of scratch wires is negative
pbp.specialized(q = 3) {
  pbp.instance @main wires 3 family 0 {
    pbp.within scratch -1 {} apply {}
  }
}

// -----

// CHECK: the scratch is past the limit
pbp.specialized(q = 3) {
  pbp.instance @main wires 3 family 0 {
    pbp.within scratch 2000000 {} apply {}
  }
}

// -----

// CHECK: these regions take no arguments
pbp.specialized(q = 3) {
  pbp.instance @main wires 3 family 0 {
    "pbp.within"() <{scratch = #builtin.int<0>}> ({
    ^bb0(%a: index):
    }, {
    ^bb1:
    }) : () -> ()
  }
}

// -----

// CHECK: a wire is out of range: the instance has 4
pbp.specialized(q = 3) {
  pbp.instance @main wires 3 family 0 {
    pbp.within scratch 1 { pbp.apply x 4 } apply {}
  }
}

// -----

// CHECK: a wire is out of range: the instance has 3
pbp.specialized(q = 3) {
  pbp.instance @main wires 3 family 0 {
    pbp.within scratch 1 {} apply {}
    pbp.apply x 3
  }
}

// -----

// CHECK: an opaque gate has no inverse
pbp.specialized(q = 3) {
  pbp.instance @main wires 3 family 0 {
    pbp.within { pbp.apply opaque("U") 0 } apply {}
  }
}

// -----

// CHECK: holds only NOT, CNOT, TOF and SWAP before 'apply'
pbp.specialized(q = 3) {
  pbp.instance @main wires 3 family 0 {
    pbp.within scratch 1 { pbp.apply h 3 } apply {}
  }
}

// -----

// CHECK: only as controls or under phases
pbp.specialized(q = 3) {
  pbp.instance @main wires 3 family 0 {
    pbp.within scratch 1 { pbp.apply x 3 ctrl(0) } apply { pbp.apply x 0 }
  }
}

// -----

// CHECK: only as controls or under phases
pbp.specialized(q = 3) {
  pbp.instance @main wires 3 family 0 {
    pbp.within scratch 1 {} apply { pbp.apply x 3 }
  }
}

// -----

// CHECK: a control is used in its own branch
pbp.specialized(q = 3) {
  pbp.instance @main wires 3 family 0 {
    pbp.branch 0 case "1" {
      pbp.within { pbp.apply x 0 } apply {}
    }
  }
}

// -----

// CHECK: a specialised program takes no arguments
"pbp.specialized"() <{names = ["q"], sizes = array<i64: 1>}> ({
^bb0(%a: index):
  pbp.instance @main wires 1 family 0 {
  }
}) : () -> ()

// -----

// CHECK: an instance must stand in a 'pbp.specialized'
pbp.instance @main wires 1 family 0 {
  pbp.apply h 7
}

// -----

// CHECK: a statement on wires must stand in a 'pbp.instance'
pbp.apply h 7
