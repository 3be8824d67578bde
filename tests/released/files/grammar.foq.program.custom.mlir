builtin.module {
  pbp.program(q = 4, r = 1) zero_based {
    pbp.proc @turn[%x](%p) {
      %0 = pbp.size %p
      %1 = arith.constant 1 : index
      %2 = arith.cmpi sgt, %0, %1 : index
      scf.if %2 {
        %3 = pbp.qubit %p[1]
        pbp.qcase %3 case "0" {
          %4 = arith.constant 3 : index
          %5 = arith.subi %x, %4 : index
          %6 = arith.constant 0 : index
          %7 = arith.cmpi slt, %5, %6 : index
          %8 = pbp.size %p
          %9 = arith.select %7, %8, %6 : index
          %10 = arith.addi %5, %9 : index
          %11 = arith.constant 1 : index
          %12 = arith.addi %10, %11 : index
          %13 = pbp.qubit %p[%12]
          pbp.gate ry("pi/(x+2)", %x) %13
        } case "1" {
          %14 = pbp.remove %p[1] strict
          pbp.call @turn[%x](%14)
        }
        %15 = pbp.qubit %p[1]
        %16 = pbp.qubit %p[-1]
        pbp.gate swap %15, %16
      } else {
        %17 = pbp.qubit %p[1]
        %18 = pbp.size %p
        %19 = arith.constant 2 : index
        %20 = arith.addi %18, %19 : index
        pbp.gate ph("2*pi/2**x", %20) %17
      }
    }
    pbp.proc @use(%a, %b) {
      %0 = pbp.qubit %a[1]
      %1 = pbp.qubit %b[1]
      pbp.qcase %0, %1 case "00" {
        %2 = pbp.qubit %a[2]
        pbp.gate h %2
      } case "10" {
        %3 = pbp.qubit %a[2]
        pbp.gate x %3
      } case "11" {
        %4 = arith.constant 2 : index
        %5 = pbp.remove %a[1] strict
        pbp.call @turn[%4](%5)
      }
    }
    pbp.main(%q, %r) {
      %0 = pbp.qubit %q[1]
      pbp.gate h %0
      %1 = pbp.qubit %q[1]
      %2 = pbp.qubit %r[1]
      pbp.gate x %2 ctrl(%1)
      %3 = arith.constant 2 : index
      pbp.call @turn[%3](%q)
      pbp.call @use(%q, %r)
    }
  }
}
