// RUN: pbp-opt %s --split-input-file --verify-diagnostics --parsing-diagnostics | filecheck %s

// CHECK: the angle uses x2, but too few values follow it
pbp.program(q) {
  pbp.main(%q) {
    %n = pbp.size %q
    %r = pbp.formula "x/x2"(%n)
  }
}

// -----

// CHECK: unknown name 'eval' in an angle
pbp.program(q) {
  pbp.main(%q) {
    %r = pbp.formula "eval(1)"()
  }
}

// -----

// CHECK: expected a fraction
pbp.program(q) {
  pbp.main(%q) {
    %r = pbp.literal "1/0"
  }
}

// -----

// CHECK: a number must fit in 4,096 bits
pbp.program(q) {
  pbp.main(%q) {
    %r = pbp.literal 0x10000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000
  }
}

// -----

// CHECK: a label is repeated
pbp.program(q) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
    pbp.qcase %a case "0,1" {} case "1" {}
  }
}

// -----

// CHECK: a label is repeated
pbp.program(q) {
  pbp.main(%q) {
    %a = pbp.qubit %q[1]
    pbp.qcase %a case "_" {} case "_" {}
  }
}

// -----

// CHECK: the body takes one integer
pbp.program(q) {
  pbp.main(%q) {
    "pbp.qcase_as"(%q) ({
    ^bb0:
    }) : (!pbp.set) -> ()
  }
}

// -----

// CHECK: each region takes one set for each size
pbp.program(q) {
  pbp.main(%q) {
    %n = pbp.size %q
    pbp.conjugate [%n] (%w) {} apply {}
  }
}

// -----

// CHECK: takes an integer where it is given data
pbp.program(q) {
  pbp.proc @f[%i](%q) {}
  pbp.main(%q) {
    %t = pbp.literal [1]
    pbp.call @f[%t : !pbp.data](%q)
  }
}

// -----

// CHECK: no earlier definition of this type is 'k'
pbp.program(q) {
  pbp.param @k {}
  pbp.main(%q) {
    %k = pbp.read @k : index
  }
}

// -----

// CHECK: no earlier definition of this type is 'k'
pbp.program(q) {
  pbp.const @k {
    %k = pbp.read @k : index
    pbp.yield %k : index
  }
  pbp.main(%q) {
  }
}

// -----

// CHECK: a definition ends in 'pbp.yield'
pbp.program(q) {
  pbp.const @k {}
  pbp.main(%q) {
  }
}

// -----

// CHECK: a definition holds no statement
pbp.program(q) {
  pbp.const @k {
    pbp.gate gphase("pi")
    %k = pbp.literal 1
    pbp.yield %k : !pbp.data
  }
  pbp.main(%q) {
  }
}

// -----

// CHECK: a definition takes no arguments
pbp.program(q) {
  "pbp.param"() <{sym_name = "k"}> ({
  ^bb0(%a: index):
  }) : () -> ()
  pbp.main(%q) {
  }
}
