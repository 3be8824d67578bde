builtin.module {
  pbp.merging(q[%q0, %q1, %q2, %q3], r[%r0]) strategy "merge" permute "always" {
    qgate.gate swap %q2, %q1 ctrl(not %q0) loc(unknown)
    qgate.gate swap %q2, %q3 ctrl(not %q0) loc(unknown)
    qgate.gate ry("3/10") %q1 loc("merges.pbp":5:12)
    qgate.gate x %r0 ctrl(%q2) loc("merges.pbp":5:29)
    qgate.gate swap %q2, %q3 ctrl(not %q0) loc(unknown)
    qgate.gate swap %q2, %q1 ctrl(not %q0) loc(unknown)
    qgate.gate t %r0 ctrl(not %q0) loc("merges.pbp":8:69)
    qgate.gate t %r0 ctrl(%q0, not %q1) loc("merges.pbp":8:69)
    %0 = qgate.alloc loc(unknown)
    %1 = qgate.compute x %0 ctrl(%q0, %q1) loc(unknown)
    pbp.batch {
      %job = pbp.job @main[2] on <0:5> loc(unknown)
    } loc(unknown)
    pbp.batch {
      %undo = pbp.undo {
        qgate.uncompute %1 loc(unknown)
        qgate.release %0 loc(unknown)
      } loc(unknown)
      %job_1 = pbp.job @"all(2,1)"[0] on <2:5> ctrl(%0) for %undo loc(unknown)
    } loc(unknown)
  } instances {
    pbp.instance @"walk(2,1)" wires 3 family 3 {
      pbp.apply ry("3/10") 0 loc("merges.pbp":5:12)
      pbp.apply x 2 ctrl(1) loc("merges.pbp":5:29)
    } loc("merges.pbp":2:6)
    pbp.instance @"walk(4,1)" wires 5 family 3 {
      pbp.branch 0 case "0" {
        pbp.enter @"walk(2,1)" <2:5> loc("merges.pbp":4:26)
      } case "1" {
        pbp.enter @"walk(2,1)" <1:3, 4:5> loc("merges.pbp":4:57)
      } loc("merges.pbp":4:5)
    } loc("merges.pbp":2:6)
    pbp.instance @"all(1,1)" wires 2 family 2 {
      pbp.apply x 1 ctrl(0) loc("merges.pbp":9:10)
    } loc("merges.pbp":7:6)
    pbp.instance @"all(2,1)" wires 3 family 2 {
      pbp.branch 0 case "0" {
        pbp.apply t 2 loc("merges.pbp":8:69)
      } case "1" {
        pbp.enter @"all(1,1)" <1:3> loc("merges.pbp":8:42)
      } loc("merges.pbp":8:21)
    } loc("merges.pbp":7:6)
    pbp.instance @"all(3,1)" wires 4 family 2 {
      pbp.branch 0 case "0" {
        pbp.apply t 3 loc("merges.pbp":8:69)
      } case "1" {
        pbp.enter @"all(2,1)" <1:4> loc("merges.pbp":8:42)
      } loc("merges.pbp":8:21)
    } loc("merges.pbp":7:6)
    pbp.instance @"all(4,1)" wires 5 family 2 {
      pbp.branch 0 case "0" {
        pbp.apply t 4 loc("merges.pbp":8:69)
      } case "1" {
        pbp.enter @"all(3,1)" <1:5> loc("merges.pbp":8:42)
      } loc("merges.pbp":8:21)
    } loc("merges.pbp":7:6)
    pbp.instance @"all_ones(2,1)" wires 3 family 0 {
      pbp.branch 0, 1 case "11" {
        pbp.apply x 2 loc("merges.pbp":12:51)
      } loc("merges.pbp":12:23)
    } loc("merges.pbp":12:6)
    pbp.instance @"turn(2,1)" wires 3 family 1 {
      pbp.within scratch 1 {
        pbp.enter @"all_ones(2,1)" <0:2, 3:4> loc("merges.pbp":11:33)
      } apply {
        pbp.branch 3 case "1" {
          pbp.apply h 2 loc("merges.pbp":11:85)
        } loc("merges.pbp":11:64)
      } loc("merges.pbp":11:19)
    } loc("merges.pbp":11:6)
    pbp.instance @"all(1,1)^-1" wires 2 family 2 {
      pbp.apply x 1 ctrl(0) loc("merges.pbp":9:10)
    } loc("merges.pbp":7:6)
    pbp.instance @"all(2,1)^-1" wires 3 family 2 {
      pbp.branch 0 case "0" {
        pbp.apply tdg 2 loc("merges.pbp":8:69)
      } case "1" {
        pbp.enter @"all(1,1)^-1" <1:3> loc("merges.pbp":8:42)
      } loc("merges.pbp":8:21)
    } loc("merges.pbp":7:6)
    pbp.instance @main wires 5 family 4 {
      pbp.enter @"walk(4,1)" <0:5> loc("merges.pbp":14:1)
      pbp.enter @"all(4,1)" <0:5> loc("merges.pbp":15:1)
      pbp.branch 0, 1 case "00" {
        pbp.enter @"turn(2,1)" <2:5> loc("merges.pbp":16:33)
      } case "01" {
        pbp.enter @"all(2,1)^-1" <2:5> loc("merges.pbp":16:65)
      } case "11" {
        pbp.enter @"turn(2,1)" <2:5> loc("merges.pbp":16:33)
      } loc("merges.pbp":16:1)
    } loc("merges.pbp":13:1)
  } loc("merges.pbp":13:1)
} loc(unknown)

