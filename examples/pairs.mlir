// pairs.pbp in the pbp dialect, with its size stored: flips the last qubit when the others spell a
// word of (00|11)*.
pbp.program @pairs(q = 9) {
  pbp.proc @pairs(%q) {
    %n = pbp.size %q
    %two = arith.constant 2 : index
    %has_pair = arith.cmpi sge, %n, %two : index
    %first = pbp.qubit %q[1]
    scf.if %has_pair {
      %second = pbp.qubit %q[2]
      %rest = pbp.remove %q[1, 2]
      pbp.qcase %first, %second case "00" {
        pbp.call @pairs(%rest)
      } case "11" {
        pbp.call @pairs(%rest)
      }
    } else {
      pbp.gate x %first
    }
  }
  pbp.main(%q) {
    pbp.call @pairs(%q)
  }
}
