// RUN: pbp-opt %s --split-input-file --verify-diagnostics --parsing-diagnostics | filecheck %s

// CHECK: a qubit has exactly one position
pbp.program(q) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
    %b = pbp.qubit %q[1, 2]
  }
}

// -----

// CHECK: a removal needs a position
pbp.program(q) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
    %b = pbp.remove %q[]
  }
}

// -----

// CHECK: the number does not fit in 64 bits
pbp.program(q) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
    %b = pbp.qubit %q[99999999999999999999]
  }
}

// -----

// CHECK: 'sx' is not a gate of a program
pbp.program(q) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
    "pbp.gate"(%a) <{kind = "sx", states = "", operandSegmentSizes = array<i32: 1, 0>}> : (!pbp.qubit) -> ()
  }
}

// -----

// CHECK: 'swap' takes 2 target(s)
pbp.program(q) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
    pbp.gate swap %a
  }
}

// -----

// CHECK: expected 2 qubit(s), found 1
pbp.program(q) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
    "pbp.gate"(%a) <{kind = "x", states = "1", operandSegmentSizes = array<i32: 1, 0>}> : (!pbp.qubit) -> ()
  }
}

// -----

// CHECK: each control state must be 0 or 1
pbp.program(q) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
    "pbp.gate"(%a) <{kind = "x", states = "2", operandSegmentSizes = array<i32: 1, 0>}> : (!pbp.qubit) -> ()
  }
}

// -----

// CHECK: rotations and opaque gates have a parameter, and only they
pbp.program(q) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
    "pbp.gate"(%a) <{kind = "ph", states = "", operandSegmentSizes = array<i32: 1, 0>}> : (!pbp.qubit) -> ()
  }
}

// -----

// CHECK: only an angle takes an integer
pbp.program(q) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
    %n = pbp.size %q
    pbp.gate opaque("U", %n) %a
  }
}

// -----

// CHECK: the angle uses x, but no integer follows it
pbp.program(q) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
    pbp.gate ph("pi/x") %a
  }
}

// -----

// CHECK: unknown name 'exit' in an angle
pbp.program(q) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
    pbp.gate ph("exit") %a
  }
}

// -----

// CHECK: malformed angle
pbp.program(q) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
    pbp.gate ph("pi(1)") %a
  }
}

// -----

// CHECK: a qcase needs a control
pbp.program(q) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
    "pbp.qcase"() <{labels = []}> : () -> ()
  }
}

// -----

// CHECK: expected one label for each arm
pbp.program(q) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
    "pbp.qcase"(%a) <{labels = ["0"]}> : (!pbp.qubit) -> ()
  }
}

// -----

// CHECK: a label needs one bit for each control
pbp.program(q) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
    pbp.qcase %a case "01" {}
  }
}

// -----

// CHECK: a label is repeated
pbp.program(q) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
    pbp.qcase %a case "0" {} case "0" {}
  }
}

// -----

// CHECK: an arm takes no arguments
pbp.program(q) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
    "pbp.qcase"(%a) <{labels = ["0"]}> ({ ^bb0(%i: index): }) : (!pbp.qubit) -> ()
  }
}

// -----

// CHECK: a value is used before it is defined
pbp.program(q) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
    pbp.gate h %b
    %b = pbp.qubit %q[2]
  }
}

// -----

// CHECK: a value is used outside the region that defines it
pbp.program(q) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
    pbp.gate h %b
    pbp.qcase %a case "0" { %b = pbp.qubit %q[2] }
  }
}

// -----

// CHECK: unknown procedure 'g'
pbp.program(q) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
    pbp.call @g(%q)
  }
}

// -----

// CHECK: 'f' takes 1 integer and 1 set, but is given 1 set
pbp.program(q) {
  pbp.proc @f[%x](%q) {}
  pbp.main(%q) { pbp.call @f(%q) }
}

// -----

// CHECK: the arguments must be integers, then at least one set
pbp.program(q) {
  pbp.proc @f() {}
  pbp.main(%q) {}
}

// -----

// CHECK: a program needs exactly one 'pbp.main'
pbp.program(q) {}

// -----

// CHECK: a program holds only 'pbp.proc' and 'pbp.main'
pbp.program(q) { %one = arith.constant 1 : index }

// -----

// CHECK: 'pbp.main' takes one set for each register
pbp.program(q, r) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
  }
}

// -----

// CHECK: expected at least one register
pbp.program() {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
  }
}

// -----

// CHECK: a register name is repeated
pbp.program(q, q) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
  }
}

// -----

// CHECK: expected one size, at least 0, for each register
pbp.program(q = -1) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
  }
}

// -----

// CHECK: this string is not closed on its line
pbp.program(q) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
    pbp.gate opaque("a string that would take xDSL years to refuse) %a
  }
}
