// RUN: pbp-opt %s --split-input-file --pbp-simplify | filecheck %s

// InlineBody: an instance that does nothing. Then DropEmptyArms.
pbp.specialized(q = 3) {
  pbp.instance @idle wires 1 family 0 {
  }
  pbp.instance @main wires 3 family 1 {
    pbp.branch 0 case "0" {
      pbp.enter @idle <1:2>
    } case "1" {
      pbp.apply h 1
      pbp.apply h 2
    }
  }
}

// CHECK:      pbp.specialized(q = 3) {
// CHECK-NEXT:   pbp.instance @main wires 3 family 1 {
// CHECK-NEXT:     pbp.branch 0 case "1" {
// CHECK-NEXT:       pbp.apply h 1
// CHECK-NEXT:       pbp.apply h 2
// CHECK-NEXT:     }
// CHECK-NEXT:   }
// CHECK-NEXT: }

// -----

// InlineBody: a call that is passed on, and a single X.
pbp.specialized(q = 4) {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
  pbp.instance @wrap wires 3 family 1 {
    pbp.enter @f <1:3>
  }
  pbp.instance @flip wires 2 family 2 {
    pbp.apply x 1
  }
  pbp.instance @main wires 4 family 3 {
    pbp.enter @wrap <1:4>
    pbp.enter @flip <0:1, 2:3>
  }
}

// CHECK:      pbp.specialized(q = 4) {
// CHECK-NEXT:   pbp.instance @f wires 2 family 0 {
// CHECK-NEXT:     pbp.apply h 0
// CHECK-NEXT:     pbp.apply x 1 ctrl(0)
// CHECK-NEXT:   }
// CHECK-NEXT:   pbp.instance @main wires 4 family 3 {
// CHECK-NEXT:     pbp.enter @f <2:4>
// CHECK-NEXT:     pbp.apply x 2
// CHECK-NEXT:   }
// CHECK-NEXT: }

// -----

// InlineBody: equal instances become one.
pbp.specialized(q = 4) {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
  pbp.instance @g wires 2 family 1 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
  pbp.instance @main wires 4 family 2 {
    pbp.enter @f <0:2>
    pbp.enter @g <2:4>
  }
}

// CHECK:      pbp.specialized(q = 4) {
// CHECK-NEXT:   pbp.instance @f wires 2 family 0 {
// CHECK-NEXT:     pbp.apply h 0
// CHECK-NEXT:     pbp.apply x 1 ctrl(0)
// CHECK-NEXT:   }
// CHECK-NEXT:   pbp.instance @main wires 4 family 2 {
// CHECK-NEXT:     pbp.enter @f <0:2>
// CHECK-NEXT:     pbp.enter @f <2:4>
// CHECK-NEXT:   }
// CHECK-NEXT: }

// -----

// DropIrrelevantControl.
pbp.specialized(q = 4) {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
  pbp.instance @main wires 4 family 1 {
    pbp.branch 0, 1 case "01" {
      pbp.enter @f <2:4>
    } case "11" {
      pbp.enter @f <2:4>
    }
  }
}

// CHECK:      pbp.specialized(q = 4) {
// CHECK-NEXT:   pbp.instance @f wires 2 family 0 {
// CHECK-NEXT:     pbp.apply h 0
// CHECK-NEXT:     pbp.apply x 1 ctrl(0)
// CHECK-NEXT:   }
// CHECK-NEXT:   pbp.instance @main wires 4 family 1 {
// CHECK-NEXT:     pbp.branch 1 case "1" {
// CHECK-NEXT:       pbp.enter @f <2:4>
// CHECK-NEXT:     }
// CHECK-NEXT:   }
// CHECK-NEXT: }

// -----

// HoistSharedStatements, then FoldBranchIntoGate.
pbp.specialized(q = 2) {
  pbp.instance @main wires 2 family 0 {
    pbp.branch 0 case "0" {
      pbp.apply h 1
      pbp.apply s 1
    } case "1" {
      pbp.apply h 1
      pbp.apply t 1
      pbp.apply s 1
    }
  }
}

// CHECK:      pbp.specialized(q = 2) {
// CHECK-NEXT:   pbp.instance @main wires 2 family 0 {
// CHECK-NEXT:     pbp.apply h 1
// CHECK-NEXT:     pbp.apply t 1 ctrl(0)
// CHECK-NEXT:     pbp.apply s 1
// CHECK-NEXT:   }
// CHECK-NEXT: }

// -----

// A missing arm shares nothing.
pbp.specialized(q = 3) {
  pbp.instance @main wires 3 family 0 {
    pbp.branch 0, 1 case "00" {
      pbp.apply h 2
    } case "01" {
      pbp.apply h 2
    } case "10" {
      pbp.apply h 2
    }
  }
}

// CHECK:      pbp.specialized(q = 3) {
// CHECK-NEXT:   pbp.instance @main wires 3 family 0 {
// CHECK-NEXT:     pbp.branch 0, 1 case "00" {
// CHECK-NEXT:       pbp.apply h 2
// CHECK-NEXT:     } case "01" {
// CHECK-NEXT:       pbp.apply h 2
// CHECK-NEXT:     } case "10" {
// CHECK-NEXT:       pbp.apply h 2
// CHECK-NEXT:     }
// CHECK-NEXT:   }
// CHECK-NEXT: }

// -----

// DropEmptyArms on a `within`, and a phase, which has no wire to fold a branch into.
pbp.specialized(q = 2) {
  pbp.instance @main wires 2 family 0 {
    pbp.within {
      pbp.apply h 0
    } apply {
    }
    pbp.within {
      pbp.apply h 1
    } apply {
      pbp.branch 0 case "1" {
        pbp.apply gphase("pi/8")
      }
    }
  }
}

// CHECK:      pbp.instance @main wires 2 family 0 {
// CHECK-NEXT:   pbp.within {
// CHECK-NEXT:     pbp.apply h 1
// CHECK-NEXT:   } apply {
// CHECK-NEXT:     pbp.branch 0 case "1" {
// CHECK-NEXT:       pbp.apply gphase("pi/8")

// -----

// InlineBody: Pauli gates are cheaper to repeat than to merge. An H is not.
pbp.specialized(q = 4) {
  pbp.instance @tail wires 2 family 0 {
    pbp.apply y 0
    pbp.apply z 1
  }
  pbp.instance @word wires 3 family 1 {
    pbp.apply x 0
    pbp.enter @tail <1:3>
  }
  pbp.instance @other wires 2 family 2 {
    pbp.apply x 0
    pbp.apply h 1
  }
  pbp.instance @main wires 4 family 3 {
    pbp.enter @word <2:4, 0:1>
    pbp.enter @other <0:2>
  }
}

// CHECK:      pbp.specialized(q = 4) {
// CHECK-NEXT:   pbp.instance @other
// CHECK:        pbp.instance @main wires 4 family 3 {
// CHECK-NEXT:     pbp.apply x 2
// CHECK-NEXT:     pbp.apply y 3
// CHECK-NEXT:     pbp.apply z 0
// CHECK-NEXT:     pbp.enter @other <0:2>

// -----

// TurnPhasesIntoGates: a dense table of phases. The missing arm is a phase of 0.
pbp.specialized(q = 3) {
  pbp.instance @main wires 3 family 0 {
    pbp.branch 0, 1 case "00" {
      pbp.apply gphase("1")
    } case "01" {
      pbp.apply gphase("3")
      pbp.apply h 2
    } case "11" {
      pbp.apply gphase("7")
    }
  }
}

// CHECK:      pbp.instance @main wires 3 family 0 {
// CHECK-NEXT:   pbp.branch 0 case "0" {
// CHECK-NEXT:     pbp.apply gphase("1")
// CHECK-NEXT:   }
// CHECK-NEXT:   pbp.branch 0 case "0" {
// CHECK-NEXT:     pbp.apply ph("2") 1
// CHECK-NEXT:   } case "1" {
// CHECK-NEXT:     pbp.apply ph("7") 1
// CHECK-NEXT:   }
// CHECK-NEXT:   pbp.apply h 2 ctrl(not 0, 1)

// -----

// TurnPhasesIntoGates: with one control, no branch is left.
pbp.specialized(q = 1) {
  pbp.instance @main wires 1 family 0 {
    pbp.branch 0 case "0" {
      pbp.apply gphase("1")
    } case "1" {
      pbp.apply gphase("3")
    }
  }
}

// CHECK:      pbp.instance @main wires 1 family 0 {
// CHECK-NEXT:   pbp.apply gphase("1")
// CHECK-NEXT:   pbp.apply ph("2") 0
// CHECK-NEXT: }

// -----

// Phases stay beside Pauli gates, and where a float would lose one in their difference.
pbp.specialized(q = 2) {
  pbp.instance @main wires 2 family 0 {
    pbp.branch 0 case "0" {
      pbp.apply gphase("1")
      pbp.apply y 1
    } case "1" {
      pbp.apply gphase("3")
    }
    pbp.branch 1 case "0" {
      pbp.apply gphase("1")
    } case "1" {
      pbp.apply gphase("pi/2**80")
    }
  }
}

// CHECK:      pbp.branch 0 case "0" {
// CHECK-NEXT:   pbp.apply gphase("1")
// CHECK-NEXT:   pbp.apply y 1
// CHECK:      pbp.branch 1 case "0" {
// CHECK-NEXT:   pbp.apply gphase("1")

// -----

// FoldBranchIntoGate stops at two controls. DropIrrelevantControl takes the branch with the last.
pbp.specialized(q = 4) {
  pbp.instance @main wires 4 family 0 {
    pbp.branch 0 case "1" {
      pbp.apply h 3 ctrl(1, 2)
    }
    pbp.branch 0 case "0" {
      pbp.apply h 1
      pbp.apply t 1
    } case "1" {
      pbp.apply h 1
      pbp.apply t 1
    }
  }
}

// CHECK:      pbp.instance @main wires 4 family 0 {
// CHECK-NEXT:   pbp.branch 0 case "1" {
// CHECK-NEXT:     pbp.apply h 3 ctrl(1, 2)
// CHECK-NEXT:   }
// CHECK-NEXT:   pbp.apply h 1
// CHECK-NEXT:   pbp.apply t 1
// CHECK-NEXT: }
