// RUN: pbp-opt %s --split-input-file --pbp-merge=steps=1 | filecheck %s

// OpenWithin: the control reaches only the second region. Scratch gets a new wire.
pbp.merging(q[%q0, %q1, %q2, %q3]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job @main[0] on <1:4> ctrl(%q0)
  }
} instances {
  pbp.instance @main wires 3 family 0 {
    pbp.within scratch 1 {
      pbp.apply x 3 ctrl(0, 1)
    } apply {
      pbp.apply h 2 ctrl(3)
    }
    pbp.apply t 0
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %mark = pbp.mark
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %job = pbp.job @main[1] on <1:4> ctrl(%q0)
// CHECK-NEXT:   }
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %undo = pbp.undo wires <4:5> = %0 {
// CHECK-NEXT:       qgate.release %0
// CHECK-NEXT:     }
// CHECK-NEXT:     %job_1 = pbp.job @main[0, apply, 0] on <1:5> ctrl(%q0) for %undo
// CHECK-NEXT:   }
// CHECK-NEXT:   pbp.batch mirror %mark paired {
// CHECK-NEXT:     %job_2 = pbp.job @main[0, compute, 0] on <1:5>
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// OpenWithin: no other job reaches the call in the second region.
pbp.merging(q[%q0, %q1, %q2, %q3]) strategy "merge" permute "auto" {
  pbp.batch {
    %other = pbp.job enter @f on <1:2> ctrl(not %q0)
    %job = pbp.job @main[0] on <1:4> ctrl(%q0)
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
    pbp.apply t 0
  }
  pbp.instance @main wires 3 family 1 {
    pbp.within {
      pbp.apply x 1 ctrl(0)
    } apply {
      pbp.enter @f <2:3>
    }
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   %mark = pbp.mark
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %job = pbp.job enter @f on <1:2> ctrl(not %q0)
// CHECK-NEXT:   }
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %undo = pbp.undo {
// CHECK-NEXT:     }
// CHECK-NEXT:     %job_1 = pbp.job @main[0, apply, 0] on <1:4> ctrl(%q0) for %undo
// CHECK-NEXT:   }
// CHECK-NEXT:   pbp.batch mirror %mark paired {
// CHECK-NEXT:     %job_2 = pbp.job @main[0, compute, 0] on <1:4>
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// OpenWithin: an empty first region needs no batch.
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job @main[0] on <1:2> ctrl(%q0)
  }
} instances {
  pbp.instance @main wires 1 family 0 {
    pbp.within {
    } apply {
      pbp.apply h 0
    }
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:   }
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %undo = pbp.undo {
// CHECK-NEXT:     }
// CHECK-NEXT:     %job = pbp.job @main[0, apply, 0] on <1:2> ctrl(%q0) for %undo
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// OpenWithin: the call merges with that of the other job, so the first region gets a flag.
pbp.merging(q[%q0, %q1, %q2, %q3, %q4]) strategy "merge" permute "auto" {
  pbp.batch {
    %other = pbp.job enter @f on <4:5> ctrl(not %q0)
    %job = pbp.job @main[0] on <2:5> ctrl(%q0, %q1)
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
    pbp.apply t 0
  }
  pbp.instance @main wires 3 family 1 {
    pbp.within {
      pbp.apply x 1 ctrl(0)
    } apply {
      pbp.enter @f <2:3>
    }
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%q0, %q1)
// CHECK-NEXT:   %mark = pbp.mark
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %job = pbp.job enter @f on <4:5> ctrl(not %q0)
// CHECK-NEXT:     %undo = pbp.undo {
// CHECK-NEXT:       qgate.uncompute %1
// CHECK-NEXT:       qgate.release %0
// CHECK-NEXT:     }
// CHECK-NEXT:     %job_1 = pbp.job @main[0, apply, 0] on <2:5> ctrl(%q0, %q1) for %undo
// CHECK-NEXT:   }
// CHECK-NEXT:   pbp.batch mirror %mark paired under %0 {
// CHECK-NEXT:     %job_2 = pbp.job @main[0, compute, 0] on <2:5> ctrl(%0)
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// OpenWithin: first regions with calls run together. The second region gains by the flag too,
// and `h` makes no pair.
pbp.merging(q[%q0, %q1, %q2, %q3]) strategy "merge" permute "auto" {
  pbp.batch {
    %other = pbp.job @main[0] on <2:4> ctrl(not %q0)
    %job = pbp.job @main[0] on <2:4> ctrl(%q0, %q1)
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
    pbp.apply t 0
  }
  pbp.instance @main wires 2 family 1 {
    pbp.within {
      pbp.enter @f <0:1>
    } apply {
      pbp.enter @f <1:2>
      pbp.apply z 0
    }
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   %0 = qgate.alloc
// CHECK-NEXT:   %1 = qgate.compute x %0 ctrl(%q0, %q1)
// CHECK-NEXT:   %mark = pbp.mark
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %undo = pbp.undo {
// CHECK-NEXT:       qgate.uncompute %1
// CHECK-NEXT:       qgate.release %0
// CHECK-NEXT:     }
// CHECK-NEXT:     %job = pbp.job @main[0, apply, 0] on <2:4> ctrl(not %q0) for %undo
// CHECK-NEXT:     %job_1 = pbp.job @main[0, apply, 0] on <2:4> ctrl(%0) for %undo
// CHECK-NEXT:   }
// CHECK-NEXT:   pbp.batch mirror %mark {
// CHECK-NEXT:     %job_2 = pbp.job @main[0, compute, 0] on <2:4> ctrl(not %q0)
// CHECK-NEXT:     %job_3 = pbp.job @main[0, compute, 0] on <2:4> ctrl(%0)
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// OpenWithin: an empty first region needs no flag.
pbp.merging(q[%q0, %q1, %q2]) strategy "merge" permute "auto" {
  pbp.batch {
    %other = pbp.job enter @f on <2:3> ctrl(not %q0)
    %job = pbp.job @main[0] on <2:3> ctrl(%q0, %q1)
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
    pbp.apply t 0
  }
  pbp.instance @main wires 1 family 1 {
    pbp.within {
    } apply {
      pbp.enter @f <0:1>
    }
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %job = pbp.job enter @f on <2:3> ctrl(not %q0)
// CHECK-NEXT:     %undo = pbp.undo {
// CHECK-NEXT:     }
// CHECK-NEXT:     %job_1 = pbp.job @main[0, apply, 0] on <2:3> ctrl(%q0, %q1) for %undo
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// OpenWithin: both reach the same body.
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job @main[0] on <1:2> ctrl(not %q0)
    %other = pbp.job @main[0] on <1:2> ctrl(%q0)
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
    pbp.apply t 0
  }
  pbp.instance @main wires 1 family 1 {
    pbp.within {
      pbp.enter @f <0:1>
    } apply {
      pbp.apply z 0
    }
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   %mark = pbp.mark
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:   }
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %undo = pbp.undo {
// CHECK-NEXT:     }
// CHECK-NEXT:     %job = pbp.job @main[0, apply, 0] on <1:2> ctrl(not %q0) for %undo
// CHECK-NEXT:     %job_1 = pbp.job @main[0, apply, 0] on <1:2> ctrl(%q0) for %undo
// CHECK-NEXT:   }
// CHECK-NEXT:   pbp.batch mirror %mark {
// CHECK-NEXT:     %job_2 = pbp.job @main[0, compute, 0] on <1:2> ctrl(not %q0)
// CHECK-NEXT:     %job_3 = pbp.job @main[0, compute, 0] on <1:2> ctrl(%q0)
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// OpenWithin: they share nothing, so one is isolated.
pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
  pbp.batch {
    %job = pbp.job @a[0] on <1:2> ctrl(not %q0)
    %other = pbp.job @b[0] on <1:2> ctrl(%q0)
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
    pbp.apply t 0
  }
  pbp.instance @g wires 1 family 1 {
    pbp.apply s 0
    pbp.apply h 0
  }
  pbp.instance @a wires 1 family 2 {
    pbp.within {
      pbp.enter @f <0:1>
    } apply {
      pbp.apply z 0
    }
  }
  pbp.instance @b wires 1 family 3 {
    pbp.within {
      pbp.enter @g <0:1>
    } apply {
      pbp.apply z 0
    }
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   %mark = pbp.mark
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %job = pbp.job @a[0] on <1:2> ctrl(not %q0)
// CHECK-NEXT:   }
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %undo = pbp.undo {
// CHECK-NEXT:     }
// CHECK-NEXT:     %job_1 = pbp.job @b[0, apply, 0] on <1:2> ctrl(%q0) for %undo
// CHECK-NEXT:   }
// CHECK-NEXT:   pbp.batch mirror %mark {
// CHECK-NEXT:     %job_2 = pbp.job @b[0, compute, 0] on <1:2>
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// MirrorWithin: the inverse gates, last first.
pbp.merging(q[%q0, %q1, %q2, %q3]) strategy "merge" permute "auto" {
  %mark = pbp.mark
  qgate.gate x %q1 ctrl(%q0)
  qgate.gate t %q1
  pbp.batch {
    %undo = pbp.undo {
    }
    %job = pbp.job @f[0] on <3:4> for %undo
  }
  pbp.batch mirror %mark {
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
    pbp.apply t 0
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   qgate.gate x %q1 ctrl(%q0)
// CHECK-NEXT:   qgate.gate t %q1
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %undo = pbp.undo {
// CHECK-NEXT:       qgate.gate tdg %q1
// CHECK-NEXT:       qgate.gate x %q1 ctrl(%q0)
// CHECK-NEXT:     }
// CHECK-NEXT:     %job = pbp.job @f[0] on <3:4> for %undo
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// MirrorWithin: a pair. A plain swap stays, and so does a gate under a flag that has gone.
pbp.merging(q[%q0, %q1, %q2, %q3]) strategy "merge" permute "auto" {
  %mark = pbp.mark
  qgate.gate x %q2 ctrl(%q0, %q1)
  qgate.gate x %q0
  qgate.gate swap %q0, %q1
  qgate.gate swap %q0, %q1 ctrl(%q2)
  %flag = qgate.alloc
  %0 = qgate.compute x %flag ctrl(%q0, %q1)
  qgate.gate x %q2 ctrl(%flag)
  qgate.uncompute %0
  qgate.release %flag
  pbp.batch {
    %undo = pbp.undo {
    }
    %job = pbp.job @f[0] on <3:4> for %undo
  }
  pbp.batch mirror %mark paired {
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
    pbp.apply t 0
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   %0 = qgate.compute x %q2 ctrl(%q0, %q1)
// CHECK-NEXT:   %1 = qgate.compute x %q0
// CHECK-NEXT:   qgate.gate swap %q0, %q1
// CHECK-NEXT:   %2 = qgate.compute swap %q0, %q1 ctrl(%q2)
// CHECK-NEXT:   %flag = qgate.alloc
// CHECK-NEXT:   %3 = qgate.compute x %flag ctrl(%q0, %q1)
// CHECK-NEXT:   qgate.gate x %q2 ctrl(%flag)
// CHECK-NEXT:   qgate.uncompute %3
// CHECK-NEXT:   qgate.release %flag
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %undo = pbp.undo {
// CHECK-NEXT:       %4 = qgate.alloc
// CHECK-NEXT:       %5 = qgate.compute x %4 ctrl(%q0, %q1)
// CHECK-NEXT:       qgate.gate x %q2 ctrl(%4)
// CHECK-NEXT:       qgate.uncompute %5
// CHECK-NEXT:       qgate.release %4
// CHECK-NEXT:       qgate.uncompute %2
// CHECK-NEXT:       qgate.gate swap %q0, %q1
// CHECK-NEXT:       qgate.uncompute %1
// CHECK-NEXT:       qgate.uncompute %0
// CHECK-NEXT:     }
// CHECK-NEXT:     %job = pbp.job @f[0] on <3:4> for %undo
// CHECK-NEXT:   }
// CHECK-NEXT: } instances

// -----

// MirrorWithin: a pair under a control. The gates of a within inside it may lack that control.
pbp.merging(q[%q0, %q1, %q2, %q3]) strategy "merge" permute "auto" {
  %mark = pbp.mark
  qgate.gate x %q1 ctrl(%q0)
  qgate.gate x %q2 ctrl(%q0, %q1)
  qgate.gate swap %q1, %q2 ctrl(%q0)
  qgate.gate x %q3 ctrl(%q1, %q2)
  pbp.batch {
    %undo = pbp.undo {
    }
    %job = pbp.job @f[0] on <3:4> for %undo
  }
  pbp.batch mirror %mark paired under %q0 {
  }
} instances {
  pbp.instance @f wires 1 family 0 {
    pbp.apply h 0
    pbp.apply t 0
  }
}

// CHECK:      pbp.merging
// CHECK-NEXT:   qgate.gate x %q1 ctrl(%q0)
// CHECK-NEXT:   %0 = qgate.compute x %q2 ctrl(%q0, %q1)
// CHECK-NEXT:   %1 = qgate.compute swap %q1, %q2 ctrl(%q0)
// CHECK-NEXT:   qgate.gate x %q3 ctrl(%q1, %q2)
// CHECK-NEXT:   pbp.batch {
// CHECK-NEXT:     %undo = pbp.undo {
// CHECK-NEXT:       qgate.gate x %q3 ctrl(%q1, %q2)
// CHECK-NEXT:       qgate.uncompute %1
// CHECK-NEXT:       qgate.uncompute %0
// CHECK-NEXT:       qgate.gate x %q1 ctrl(%q0)
// CHECK-NEXT:     }
// CHECK-NEXT:     %job = pbp.job @f[0] on <3:4> for %undo
// CHECK-NEXT:   }
// CHECK-NEXT: } instances
