// RUN: pbp-opt %s --split-input-file --verify-diagnostics --parsing-diagnostics | filecheck %s

// CHECK: this op must stand in a 'pbp.batch'
%job = pbp.job @f[0] on <0:1>

// -----

// CHECK: this op must stand in a 'pbp.merging'
pbp.batch {
}

// -----

// CHECK: each control state must be 0 or 1
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = "pbp.job"(%q0) <{place = #pbp.place<@f[0]>, wires = #pbp.runs<1:2>, states = "x"}> : (!qgate.qubit) -> !pbp.task
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
}

// -----

// CHECK: expected operands of the types (!qgate.qubit, !qgate.qubit)
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = "pbp.job"(%q0) <{place = #pbp.place<@f[0]>, wires = #pbp.runs<1:2>, states = "11"}> : (!qgate.qubit) -> !pbp.task
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
}

// -----

// CHECK: a control is repeated
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job @f[0] on <1:2> ctrl(%q0, not %q0)
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
}

// -----

// CHECK: no instance is named 'g'
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job enter @g on <1:2>
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
}

// -----

// CHECK: 'f' has no statement at this place
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job @f[1] on <1:2>
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
}

// -----

// CHECK: 'f' has no statement at this place
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job @f[0, "1", 0] on <1:2>
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
}

// -----

// CHECK: expected 1 distinct wire
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job @f[0] on <0:2>
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
}

// -----

// CHECK: a wire of this job has no qubit
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job @f[0] on <2:3>
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
}

// -----

// CHECK: a control is used in its own branch
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job @f[0] on <1:2> ctrl(%q1)
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
}

// -----

// CHECK: a qubit is used outside its lifetime
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  %a = qgate.alloc
  qgate.release %a
  pbp.batch {
    %job = pbp.job @f[0] on <1:2> ctrl(%a)
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
}

// -----

// CHECK: an op can work only for an earlier one of its batch
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  %mark = pbp.mark
  pbp.batch {
    %undo = pbp.undo for %mark {
    }
  }
  pbp.batch mirror %mark {
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
}

// -----

// CHECK: an operand is repeated
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job @f[0] on <1:2>
    %undo = pbp.undo for %job, %job {
    }
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
}

// -----

// CHECK: expected one wire for each ancilla
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  %a = qgate.alloc
  pbp.batch {
    %undo = pbp.undo wires <2:4> = %a {
      qgate.release %a
    }
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
}

// -----

// CHECK: wire 1 already has a qubit
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  %a = qgate.alloc
  pbp.batch {
    %undo = pbp.undo wires <1:2> = %a {
      qgate.release %a
    }
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
}

// -----

// CHECK: each of these wires needs an ancilla of its own
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  pbp.batch {
    %undo = pbp.undo wires <2:3> = %q0 {
    }
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
}

// -----

// CHECK: a spare one stands first and apart, and only releases
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  pbp.batch {
    %undo = pbp.undo spare {
      qgate.gate h %q0
    }
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
}

// -----

// CHECK: 'qgate.alloc' has no 'qgate.release'
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  %a = qgate.alloc
  pbp.batch {
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
}

// -----

// CHECK: 'pbp.batch' cannot stand among these gates
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  pbp.batch {
  }
  qgate.gate h %q0
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
}

// -----

// CHECK: a batch holds only 'pbp.job' and 'pbp.undo', and no arguments
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  pbp.batch {
    qgate.gate h %q0
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
}

// -----

// CHECK: a wire is out of range: the circuit has 2 inputs
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  pbp.batch moves <0:3> {
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
}

// -----

// CHECK: a mirror needs a mark, and an undo in the batch before
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  %mark = pbp.mark
  pbp.batch {
  }
  pbp.batch mirror %mark {
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
}

// -----

// CHECK: each mark needs one batch that mirrors it, in the same order
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  %mark = pbp.mark
  pbp.batch {
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
}

// -----

// CHECK: expected one of auto, always, never, not "often"
pbp.merging(q[%q0, %q1]) strategy "merge" permute "often" {
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
}

// -----

// CHECK: expected only instances, and at least one
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
} instances {
}

// -----

// CHECK: the name of an instance is repeated
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
  pbp.instance @f wires 1 family 1 {
    pbp.apply h 0
  }
}

// -----

// CHECK: a wire is out of range: the instance has 1
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 1
  }
}
