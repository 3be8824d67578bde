// RUN: pbp-opt %s --split-input-file --pbp-merge=steps=1 | filecheck %s

// Anchor: the caller waits for the body, and for its anchor to be undone.
pbp.merging(q[%q0, %q1, %q2, %q3]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job @main[0] on <2:4> ctrl(%q0, not %q1)
  }
} instances {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
  pbp.instance @main wires 2 family 1 {
    pbp.enter @f <0:2>
    pbp.apply s 1
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%q0, not %q1)
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %job = pbp.job @main[1] on <2:4> ctrl(%q0, not %q1)
// CHECK-NEXT:     %undo = pbp.undo for %job {
// CHECK-NEXT:       qgate.uncompute %1
// CHECK-NEXT:       qgate.release %0
// CHECK-NEXT:     }
// CHECK-NEXT:     %job_1 = pbp.job @f[0] on <2:4> ctrl(%0) for %undo
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// MergeCall: two callers, one body.
pbp.merging(q[%q0, %q1, %q2, %q3]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job @main[0] on <2:4> ctrl(%q0, %q1)
    %other = pbp.job enter @f on <2:4> ctrl(not %q0, not %q1)
  }
} instances {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
  pbp.instance @main wires 2 family 1 {
    pbp.enter @f <0:2>
    pbp.apply s 1
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(not %q0, not %q1)
// CHECK-NEXT:   %2 = qgate.compute x %0 ctrl(%q0, %q1)
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %job = pbp.job @main[1] on <2:4> ctrl(%q0, %q1)
// CHECK-NEXT:     %undo = pbp.undo for %job {
// CHECK-NEXT:       qgate.uncompute %2
// CHECK-NEXT:       qgate.uncompute %1
// CHECK-NEXT:       qgate.release %0
// CHECK-NEXT:     }
// CHECK-NEXT:     %job_1 = pbp.job @f[0] on <2:4> ctrl(%0) for %undo
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// MergeCall: callers that differ in one control need no ancilla. An empty undo joins them.
pbp.merging(q[%q0, %q1, %q2, %q3]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job @main[0] on <2:4> ctrl(%q0, %q1)
    %other = pbp.job @main[0] on <2:4> ctrl(%q0, not %q1)
  }
} instances {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
  pbp.instance @main wires 2 family 1 {
    pbp.enter @f <0:2>
    pbp.apply s 1
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %job = pbp.job @main[1] on <2:4> ctrl(%q0, %q1)
// CHECK-NEXT:     %job_1 = pbp.job @main[1] on <2:4> ctrl(%q0, not %q1)
// CHECK-NEXT:     %undo = pbp.undo for %job_1, %job {
// CHECK-NEXT:     }
// CHECK-NEXT:     %job_2 = pbp.job @f[0] on <2:4> ctrl(%q0) for %undo
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// MergeCall waits for a caller that is still on its way, so a gate comes first.
pbp.merging(q[%q0, %q1, %q2]) strategy "merge" permute "auto" {
  pbp.batch {
    %late = pbp.job @main[0] on <1:3> ctrl(%q0)
    %job = pbp.job enter @f on <1:3> ctrl(not %q0)
  }
} instances {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
  pbp.instance @main wires 2 family 1 {
    pbp.apply s 1
    pbp.enter @f <0:2>
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   qgate.gate s %q2 ctrl(%q0)
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %job = pbp.job @main[1] on <1:3> ctrl(%q0)
// CHECK-NEXT:     %job_1 = pbp.job enter @f on <1:3> ctrl(not %q0)
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// GatherParkedCalls: the call that costs several times more stays parked.
pbp.merging(q[%q0, %q1, %q2, %q3]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job @cheap[0] on <2:4> ctrl(not %q0)
    %other = pbp.job @cheap[0] on <2:4> ctrl(%q0, not %q1)
    %last = pbp.job @costly[0] on <2:4> ctrl(%q0, %q1)
  }
} instances {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
  pbp.instance @big wires 2 family 1 {
    pbp.apply h 0
    pbp.apply t 1
    pbp.apply h 0
    pbp.apply x 1
    pbp.apply h 0
    pbp.apply s 1
    pbp.apply h 0
    pbp.apply y 1
    pbp.apply h 0
    pbp.apply z 1
    pbp.apply h 0
  }
  pbp.instance @cheap wires 2 family 2 {
    pbp.enter @f <0:2>
    pbp.enter @big <0:2>
  }
  pbp.instance @costly wires 2 family 3 {
    pbp.enter @big <0:2>
    pbp.enter @big <0:2>
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %job = pbp.job @cheap[1] on <2:4> ctrl(not %q0)
// CHECK-NEXT:     %job_1 = pbp.job @cheap[1] on <2:4> ctrl(%q0, not %q1)
// CHECK-NEXT:     %job_2 = pbp.job @costly[0] on <2:4> ctrl(%q0, %q1)
// CHECK-NEXT:   }
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %job_3 = pbp.job enter @f on <2:4> ctrl(not %q0)
// CHECK-NEXT:     %job_4 = pbp.job enter @f on <2:4> ctrl(%q0, not %q1)
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// GatherParkedCalls: a control that the new batch may displace gets a flag.
pbp.merging(q[%q0, %q1, %q2]) strategy "merge" permute "always" {
  pbp.batch {
    %job = pbp.job @main[0] on <1:2> ctrl(not %q0)
    %other = pbp.job @main[0] on <2:3> ctrl(%q0, %q1)
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
  pbp.instance @main wires 1 family 1 {
    pbp.enter @f <0:1>
    pbp.enter @f <0:1>
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%q0, %q1)
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %job = pbp.job @main[1] on <1:2> ctrl(not %q0)
// CHECK-NEXT:     %job_1 = pbp.job @main[1] on <2:3> ctrl(%q0, %q1)
// CHECK-NEXT:   }
// CHECK-NEXT:   pbp.batch moves <1:3> {
// CHECK-NEXT:     %undo = pbp.undo {
// CHECK-NEXT:       qgate.uncompute %1
// CHECK-NEXT:       qgate.release %0
// CHECK-NEXT:     }
// CHECK-NEXT:     %job_2 = pbp.job enter @f on <1:2> ctrl(not %q0) for %undo
// CHECK-NEXT:     %job_3 = pbp.job enter @f on <2:3> ctrl(%0) for %undo
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// CloseBatch.
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job @f[1] on <0:2>
  }
  pbp.batch {
  }
} instances {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %job = pbp.job @f[1] on <0:2>
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// CloseBatch: after the last one, a circuit is left.
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  qgate.gate h %q0
  pbp.batch {
  }
} instances {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply x 1 ctrl(0)
  }
}

// CHECK:      qgate.circuit(q[%q0, %q1]) {
// CHECK-NEXT:   qgate.gate h %q0
// CHECK-NEXT: }
