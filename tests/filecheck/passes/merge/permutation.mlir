// RUN: pbp-opt %s --split-input-file --pbp-merge=steps=1 | filecheck %s

// PermuteArguments: only the wire that the body uses moves.
pbp.merging(q[%q0, %q1, %q2, %q3, %q4]) strategy "merge" permute "always" {
  pbp.batch moves <1:5> {
    %job = pbp.job enter @f on <1:3> ctrl(not %q0)
    %other = pbp.job enter @f on <3:5> ctrl(%q0)
  }
} instances {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.apply t 0
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   qgate.gate swap %q1, %q3 ctrl(%q0)
// CHECK-NEXT:   pbp.batch moves <1:5> {
// CHECK-NEXT:     %undo = pbp.undo {
// CHECK-NEXT:       qgate.gate swap %q1, %q3 ctrl(%q0)
// CHECK-NEXT:     }
// CHECK-NEXT:     %job = pbp.job enter @f on <1:3> ctrl(not %q0) for %undo
// CHECK-NEXT:     %job_1 = pbp.job enter @f on <1:3> ctrl(%q0) for %undo
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// PermuteArguments: the body only reads what moves, so the swap is a compute. Two controls get a
// flag.
pbp.merging(q[%q0, %q1, %q2, %q3, %q4]) strategy "merge" permute "always" {
  pbp.batch moves <2:4> {
    %job = pbp.job enter @f on <2:3, 4:5> ctrl(not %q0)
    %other = pbp.job enter @f on <3:5> ctrl(%q0, %q1)
  }
} instances {
  pbp.instance @f wires 2 family 0 {
    pbp.apply x 1 ctrl(0)
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%q0, %q1)
// CHECK-NEXT:   %2 = qgate.compute swap %q2, %q3 ctrl(%0)
// CHECK-NEXT:   pbp.batch moves <2:4> {
// CHECK-NEXT:     %undo = pbp.undo {
// CHECK-NEXT:       qgate.uncompute %2
// CHECK-NEXT:       qgate.uncompute %1
// CHECK-NEXT:       qgate.release %0
// CHECK-NEXT:     }
// CHECK-NEXT:     %job = pbp.job enter @f on <2:3, 4:5> ctrl(not %q0) for %undo
// CHECK-NEXT:     %job_1 = pbp.job enter @f on <2:3, 4:5> ctrl(%q0, %q1) for %undo
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// PermuteArguments: five swaps take a copy of the control, on a spare ancilla.
pbp.merging(q[%q0, %q1, %q2, %q3, %q4, %q5, %q6, %q7, %q8, %q9, %q10]) strategy "merge" permute "always" {
  pbp.batch moves <1:11> {
    %job = pbp.job enter @f on <1:6> ctrl(not %q0)
    %other = pbp.job enter @f on <6:11> ctrl(%q0)
  }
} instances {
  pbp.instance @f wires 5 family 0 {
    pbp.apply x 4 ctrl(0, 1, 2, 3)
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   qgate.gate x %0 ctrl(%q0)
// CHECK-NEXT:   qgate.gate swap %q1, %q6 ctrl(%q0)
// CHECK-NEXT:   qgate.gate swap %q2, %q7 ctrl(%0)
// CHECK-NEXT:   qgate.gate swap %q3, %q8 ctrl(%q0)
// CHECK-NEXT:   qgate.gate swap %q4, %q9 ctrl(%0)
// CHECK-NEXT:   qgate.gate swap %q5, %q10 ctrl(%q0)
// CHECK-NEXT:   qgate.gate x %0 ctrl(%q0)
// CHECK-NEXT:   pbp.batch moves <1:11> {
// CHECK-NEXT:     %undo = pbp.undo spare {
// CHECK-NEXT:       qgate.release %0
// CHECK-NEXT:     }
// CHECK-NEXT:     %undo_1 = pbp.undo {
// CHECK-NEXT:       qgate.gate x %0 ctrl(%q0)
// CHECK-NEXT:       qgate.gate swap %q5, %q10 ctrl(%q0)
// CHECK-NEXT:       qgate.gate swap %q4, %q9 ctrl(%0)
// CHECK-NEXT:       qgate.gate swap %q3, %q8 ctrl(%q0)
// CHECK-NEXT:       qgate.gate swap %q2, %q7 ctrl(%0)
// CHECK-NEXT:       qgate.gate swap %q1, %q6 ctrl(%q0)
// CHECK-NEXT:       qgate.gate x %0 ctrl(%q0)
// CHECK-NEXT:     }
// CHECK-NEXT:     %job = pbp.job enter @f on <1:6> ctrl(not %q0) for %undo_1
// CHECK-NEXT:     %job_1 = pbp.job enter @f on <1:6> ctrl(%q0) for %undo_1
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// PermuteArguments moves no wire that the batch does not allow.
pbp.merging(q[%q0, %q1, %q2]) strategy "merge" permute "always" {
  pbp.batch moves <1:2> {
    %job = pbp.job enter @f on <1:2> ctrl(not %q0)
    %other = pbp.job enter @f on <2:3> ctrl(%q0)
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   pbp.batch moves <1:2> {
// CHECK-NEXT:     %job = pbp.job enter @f on <1:2> ctrl(not %q0)
// CHECK-NEXT:     %job_1 = pbp.job @f[0] on <2:3> ctrl(%q0)
// CHECK-NEXT:   }
// CHECK-NEXT: } instances
