builtin.module {
  pbp.program(q = 4, r = 1) {
    pbp.proc @walk(%q, %r) {
      %0 = pbp.size %q loc("merges.pbp":3:6)
      %1 = arith.constant 2 : index loc("merges.pbp":3:12)
      %2 = arith.cmpi sgt, %0, %1 : index loc("merges.pbp":3:6)
      scf.if %2 {
        %3 = pbp.qubit %q[1] loc("merges.pbp":4:11)
        pbp.qcase %3 case "0" {
          %4 = pbp.remove %q[1, 2] loc("merges.pbp":4:36)
          pbp.call @walk(%4, %r) loc("merges.pbp":4:26)
        } case "1" {
          %5 = pbp.remove %q[1, -1] loc("merges.pbp":4:67)
          pbp.call @walk(%5, %r) loc("merges.pbp":4:57)
        } loc("merges.pbp":4:5)
      } else {
        %6 = pbp.qubit %q[1] loc("merges.pbp":5:12)
        pbp.gate ry("0.3") %6 loc("merges.pbp":5:12)
        %7 = pbp.qubit %q[-1] loc("merges.pbp":5:34)
        %8 = pbp.qubit %r[1] loc("merges.pbp":5:41)
        pbp.gate x %8 ctrl(%7) loc("merges.pbp":5:29)
      } loc("merges.pbp":3:3)
    } loc("merges.pbp":2:6)
    pbp.proc @all(%q, %r) {
      %0 = pbp.size %q loc("merges.pbp":8:6)
      %1 = arith.constant 1 : index loc("merges.pbp":8:12)
      %2 = arith.cmpi sgt, %0, %1 : index loc("merges.pbp":8:6)
      scf.if %2 {
        %3 = pbp.qubit %q[1] loc("merges.pbp":8:27)
        pbp.qcase %3 case "1" {
          %4 = pbp.remove %q[1] loc("merges.pbp":8:51)
          pbp.call @all(%4, %r) loc("merges.pbp":8:42)
        } case "0" {
          %5 = pbp.qubit %r[1] loc("merges.pbp":8:69)
          pbp.gate t %5 loc("merges.pbp":8:69)
        } loc("merges.pbp":8:21)
      } else {
        %6 = pbp.qubit %q[1] loc("merges.pbp":9:15)
        %7 = pbp.qubit %r[1] loc("merges.pbp":9:21)
        pbp.gate x %7 ctrl(%6) loc("merges.pbp":9:10)
      } loc("merges.pbp":8:3)
    } loc("merges.pbp":7:6)
    pbp.proc @turn(%q, %r) {
      %0 = arith.constant 1 : index loc("merges.pbp":11:28)
      pbp.conjugate [%0] (%w) {
        pbp.call @all_ones(%q, %w) loc("merges.pbp":11:33)
      } apply (%w_1) {
        %1 = pbp.qubit %w_1[1] loc("merges.pbp":11:70)
        pbp.qcase %1 case "1" {
          %2 = pbp.qubit %r[1] loc("merges.pbp":11:85)
          pbp.gate h %2 loc("merges.pbp":11:85)
        } loc("merges.pbp":11:64)
      } loc("merges.pbp":11:19)
    } loc("merges.pbp":11:6)
    pbp.proc @all_ones(%q, %w) {
      %0 = pbp.qubit %q[1] loc("merges.pbp":12:29)
      %1 = pbp.qubit %q[2] loc("merges.pbp":12:35)
      pbp.qcase %0, %1 case "11" {
        %2 = pbp.qubit %w[1] loc("merges.pbp":12:51)
        pbp.gate x %2 loc("merges.pbp":12:51)
      } loc("merges.pbp":12:23)
    } loc("merges.pbp":12:6)
    pbp.main(%q, %r) {
      pbp.call @walk(%q, %r) loc("merges.pbp":14:1)
      pbp.call @all(%q, %r) loc("merges.pbp":15:1)
      %0 = pbp.qubit %q[1] loc("merges.pbp":16:7)
      %1 = pbp.qubit %q[2] loc("merges.pbp":16:13)
      pbp.qcase %0, %1 case "00,11" {
        %2 = pbp.remove %q[1, 2] loc("merges.pbp":16:43)
        pbp.call @turn(%2, %r) loc("merges.pbp":16:33)
      } case "01" {
        %3 = pbp.remove %q[1, 2] loc("merges.pbp":16:76)
        pbp.call inverse @all(%3, %r) loc("merges.pbp":16:65)
      } loc("merges.pbp":16:1)
    } loc("merges.pbp":13:1)
  } loc("merges.pbp":13:1)
} loc(unknown)

