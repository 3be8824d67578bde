// RUN: pbp-opt %s --split-input-file --pbp-merge=steps=1 | filecheck %s

// Skip.
pbp.merging(q[%q0]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job @main[0] on <0:1>
  }
} instances {
  pbp.instance @idle wires 1 family 0 {
  }
  pbp.instance @main wires 1 family 1 {
    pbp.enter @idle <0:1>
    pbp.apply h 0
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %job = pbp.job @main[1] on <0:1>
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// Skip: a job with nothing left ends, and so does a call of an idle instance.
pbp.merging(q[%q0]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job enter @idle on <0:1>
  }
} instances {
  pbp.instance @idle wires 1 family 0 {
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// ApplyGates: all the gates in front, on the wires of the job.
pbp.merging(q[%q0, %q1, %q2, %q3]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job @main[0] on <3:4, 1:2> ctrl(not %q0)
  }
} instances {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
  pbp.instance @main wires 2 family 1 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
    pbp.enter @f <0:2>
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   qgate.gate h %q3 ctrl(not %q0)
// CHECK-NEXT:   qgate.gate x %q1 ctrl(not %q0, %q3)
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %job = pbp.job @main[2] on <3:4, 1:2> ctrl(not %q0)
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// ApplyGates: a phase goes on the last closed control.
pbp.merging(q[%q0, %q1, %q2]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job @main[0] on <> ctrl(%q0, %q1, not %q2)
  }
} instances {
  pbp.instance @main wires 0 family 0 {
    pbp.apply gphase("pi/4")
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   qgate.gate t %q1 ctrl(%q0, not %q2)
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// ApplyGates: a phase under open controls alone.
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job @main[0] on <> ctrl(not %q0, not %q1)
  }
} instances {
  pbp.instance @main wires 0 family 0 {
    pbp.apply gphase("pi/4")
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   qgate.gate x %q1
// CHECK-NEXT:   qgate.gate t %q1 ctrl(not %q0)
// CHECK-NEXT:   qgate.gate x %q1
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// ApplyGates: a phase without controls stays global.
pbp.merging(q[%q0]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job @main[0] on <>
  }
} instances {
  pbp.instance @main wires 0 family 0 {
    pbp.apply gphase("pi/4")
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   qgate.gate gphase("pi/4")
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// FlagManyControls.
pbp.merging(q[%q0, %q1, %q2, %q3, %q4, %q5]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job @f[0] on <4:6> ctrl(%q0, not %q1, %q2, %q3)
  }
} instances {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%q0, not %q1, %q2, %q3)
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %undo = pbp.undo {
// CHECK-NEXT:       qgate.uncompute %1
// CHECK-NEXT:       qgate.release %0
// CHECK-NEXT:     }
// CHECK-NEXT:     %job = pbp.job @f[0] on <4:6> ctrl(%0) for %undo
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// FlagManyControls leaves controls that are needed once.
pbp.merging(q[%q0, %q1, %q2, %q3, %q4, %q5]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job @f[1] on <4:6> ctrl(%q0, not %q1, %q2, %q3)
  }
} instances {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   qgate.gate x %q5 ctrl(%q0, not %q1, %q2, %q3, %q4)
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// FlagManyControls counts a branch as several uses.
pbp.merging(q[%q0, %q1, %q2, %q3, %q4, %q5]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job @main[0] on <4:6> ctrl(%q0, not %q1, %q2, %q3)
  }
} instances {
  pbp.instance @main wires 2 family 0 {
    pbp.branch 0 case "0" {
      pbp.apply h 1
    } case "1" {
      pbp.apply t 1
    }
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%q0, not %q1, %q2, %q3)
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %undo = pbp.undo {
// CHECK-NEXT:       qgate.uncompute %1
// CHECK-NEXT:       qgate.release %0
// CHECK-NEXT:     }
// CHECK-NEXT:     %job = pbp.job @main[0] on <4:6> ctrl(%0) for %undo
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// SplitQcase: the arms work for what follows the branch. An idle arm gets no job.
pbp.merging(q[%q0, %q1, %q2, %q3]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job @main[0] on <1:4> ctrl(%q0)
  }
} instances {
  pbp.instance @main wires 3 family 0 {
    pbp.branch 0, 1 case "00" {
      pbp.apply h 2
    } case "01" {
    } case "11" {
      pbp.apply t 2
    }
    pbp.apply x 0
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %job = pbp.job @main[1] on <1:4> ctrl(%q0)
// CHECK-NEXT:     %job_1 = pbp.job @main[0, "11", 0] on <1:4> ctrl(%q0, %q1, %q2) for %job
// CHECK-NEXT:     %job_2 = pbp.job @main[0, "00", 0] on <1:4> ctrl(%q0, not %q1, not %q2) for %job
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// SplitQcase on a qubit that a permutation may displace: the arm with a call gets a flag, and
// waits for the arm without.
pbp.merging(q[%q0, %q1, %q2]) strategy "merge" permute "auto" {
  pbp.batch moves <0:2> {
    %job = pbp.job @main[0] on <0:3>
  }
} instances {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
  pbp.instance @main wires 3 family 1 {
    pbp.branch 0 case "0" {
      pbp.apply t 1
    } case "1" {
      pbp.enter @f <1:3>
    }
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%q0)
// CHECK-NEXT:   pbp.batch moves <0:2> {
// CHECK-NEXT:     %undo = pbp.undo {
// CHECK-NEXT:       qgate.uncompute %1
// CHECK-NEXT:       qgate.release %0
// CHECK-NEXT:     }
// CHECK-NEXT:     %job = pbp.job @main[0, "1", 0] on <0:3> ctrl(%0) for %undo
// CHECK-NEXT:     %undo_1 = pbp.undo for %job {
// CHECK-NEXT:     }
// CHECK-NEXT:     %job_1 = pbp.job @main[0, "0", 0] on <0:3> ctrl(not %q0) for %undo_1
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// SplitQcase on such a qubit needs no flag without calls.
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  pbp.batch moves <0:2> {
    %job = pbp.job @main[0] on <0:2>
  }
} instances {
  pbp.instance @main wires 2 family 0 {
    pbp.branch 0 case "0" {
      pbp.apply t 1
    } case "1" {
      pbp.apply h 1
    }
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   pbp.batch moves <0:2> {
// CHECK-NEXT:     %job = pbp.job @main[0, "1", 0] on <0:2> ctrl(%q0)
// CHECK-NEXT:     %job_1 = pbp.job @main[0, "0", 0] on <0:2> ctrl(not %q0)
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// SplitQcase on such a qubit has nothing to wait for if all arms call.
pbp.merging(q[%q0, %q1, %q2]) strategy "merge" permute "auto" {
  pbp.batch moves <0:2> {
    %job = pbp.job @main[0] on <0:3>
  }
} instances {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
  pbp.instance @main wires 3 family 1 {
    pbp.branch 0 case "1" {
      pbp.enter @f <1:3>
    }
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%q0)
// CHECK-NEXT:   pbp.batch moves <0:2> {
// CHECK-NEXT:     %undo = pbp.undo {
// CHECK-NEXT:       qgate.uncompute %1
// CHECK-NEXT:       qgate.release %0
// CHECK-NEXT:     }
// CHECK-NEXT:     %job = pbp.job @main[0, "1", 0] on <0:3> ctrl(%0) for %undo
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// SplitInWidth: only the wires that an arm with calls uses get an ancilla.
pbp.merging(q[%q0, %q1, %q2, %q3]) strategy "in-width" permute "auto" {
  pbp.batch {
    %job = pbp.job @main[0] on <0:4>
  }
} instances {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
  }
  pbp.instance @main wires 4 family 1 {
    pbp.branch 0, 1 case "00" {
      pbp.enter @f <2:4>
    } case "01" {
      pbp.enter @f <2:4>
    } case "10" {
      pbp.apply t 2
    } case "11" {
    }
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(not %q0, not %q1)
// CHECK-NEXT:   %2 = qgate.alloc
// CHECK-NEXT:   %3 = qgate.compute x %2 ctrl(not %q0, %q1)
// CHECK-NEXT:   %4 = qgate.alloc
// CHECK-NEXT:   %5 = qgate.compute x %4 ctrl(%q0, not %q1)
// CHECK-NEXT:   %6 = qgate.alloc
// CHECK-NEXT:   qgate.gate swap %q2, %6 ctrl(%0)
// CHECK-NEXT:   %7 = qgate.alloc
// CHECK-NEXT:   qgate.gate swap %q2, %7 ctrl(%2)
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %undo = pbp.undo wires <4:6> = %6, %7 {
// CHECK-NEXT:       qgate.gate swap %q2, %7 ctrl(%2)
// CHECK-NEXT:       qgate.release %7
// CHECK-NEXT:       qgate.gate swap %q2, %6 ctrl(%0)
// CHECK-NEXT:       qgate.release %6
// CHECK-NEXT:       qgate.uncompute %5
// CHECK-NEXT:       qgate.release %4
// CHECK-NEXT:       qgate.uncompute %3
// CHECK-NEXT:       qgate.release %2
// CHECK-NEXT:       qgate.uncompute %1
// CHECK-NEXT:       qgate.release %0
// CHECK-NEXT:     }
// CHECK-NEXT:     %job = pbp.job @main[0, "00", 0] on <0:2, 4:5, 3:4> ctrl(%0) for %undo
// CHECK-NEXT:     %job_1 = pbp.job @main[0, "01", 0] on <0:2, 5:6, 3:4> ctrl(%2) for %undo
// CHECK-NEXT:     %job_2 = pbp.job @main[0, "10", 0] on <0:4> ctrl(%4) for %undo
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// InlineCall: one caller with one control needs no ancilla.
pbp.merging(q[%q0, %q1, %q2]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job @main[0] on <1:3> ctrl(%q0)
  }
} instances {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
  pbp.instance @main wires 2 family 1 {
    pbp.enter @f <1:2, 0:1>
    pbp.apply t 0
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %job = pbp.job @main[1] on <1:3> ctrl(%q0)
// CHECK-NEXT:     %job_1 = pbp.job @f[0] on <2:3, 1:2> ctrl(%q0) for %job
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// InlineCall: nor does a body of one gate.
pbp.merging(q[%q0, %q1, %q2]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job enter @f on <2:3> ctrl(%q0, %q1)
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %job = pbp.job @f[0] on <2:3> ctrl(%q0, %q1)
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// InlineCall: in-depth piles up controls, and merges nothing.
pbp.merging(q[%q0, %q1, %q2, %q3]) strategy "in-depth" permute "auto" {
  pbp.batch {
    %job = pbp.job enter @f on <2:4> ctrl(%q0, %q1)
    %other = pbp.job enter @f on <2:4> ctrl(not %q0, not %q1)
  }
} instances {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %job = pbp.job enter @f on <2:4> ctrl(%q0, %q1)
// CHECK-NEXT:     %job_1 = pbp.job @f[0] on <2:4> ctrl(not %q0, not %q1)
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// Undo: only the op for which nothing works.
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  %a = qgate.alloc
  %0 = qgate.compute x %a ctrl(%q0)
  %b = qgate.alloc
  %1 = qgate.compute x %b ctrl(%a, %q1)
  pbp.batch {
    %outer = pbp.undo {
      qgate.uncompute %0
      qgate.release %a
    }
    %inner = pbp.undo for %outer {
      qgate.uncompute %1
      qgate.release %b
    }
  }
} instances {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   %a = qgate.alloc
// CHECK-NEXT:   %0 = qgate.compute x %a ctrl(%q0)
// CHECK-NEXT:   %b = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %b ctrl(%a, %q1)
// CHECK-NEXT:   qgate.uncompute %1
// CHECK-NEXT:   qgate.release %b
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %undo = pbp.undo {
// CHECK-NEXT:       qgate.uncompute %0
// CHECK-NEXT:       qgate.release %a
// CHECK-NEXT:     }
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// Undo: spare ancillas go last.
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  %a = qgate.alloc
  pbp.batch {
    %spare = pbp.undo spare {
      qgate.release %a
    }
    %undo = pbp.undo {
      qgate.gate h %q0
    }
  }
} instances {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   %a = qgate.alloc
// CHECK-NEXT:   qgate.gate h %q0
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %undo = pbp.undo spare {
// CHECK-NEXT:       qgate.release %a
// CHECK-NEXT:     }
// CHECK-NEXT:   }
// CHECK-NEXT: } instances
