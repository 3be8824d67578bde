// Every op that a procedure could hold in the first release.
pbp.program @"by hand" (q = 4, "é r" = 1) {
  pbp.proc @f[%i](%a, %b) {
    %n = pbp.size %a
    %two = arith.constant 2 : index
    %minus = arith.constant -7 : index
    %sum = arith.addi %n, %i : index
    %difference = arith.subi %minus, %sum : index
    %product = arith.muli %difference, %two : index
    %quotient = arith.divsi %difference, %two : index
    %remainder = arith.remsi %product, %n : index
    %floor = arith.floordivsi %minus, %n : index
    %ceiling = arith.ceildivsi %quotient, %n : index
    %least = arith.minsi %floor, %remainder : index
    %most = arith.maxsi %ceiling, %floor : index
    %and = arith.andi %least, %sum : index
    %or = arith.ori %and, %most : index
    %xor = arith.xori %or, %n : index
    %long = arith.cmpi sgt, %n, %two : index
    %true = arith.constant true
    %short = arith.xori %long, %true : i1
    %x = arith.select %short, %xor, %least : index
    %last = pbp.qubit %a[-1]
    %other = pbp.qubit %b[%i]
    pbp.gate rz("x*pi/16 + 0.5", %x) %last ctrl(not %other)
    pbp.gate ph("pi/2**2000") %last
    %next = scf.if %long -> (index) {
      scf.yield %two : index
    } else {
      scf.yield %i : index
    }
    scf.if %long {
      %first = pbp.qubit %a[1]
      %second = pbp.qubit %a[%next]
      %rest = pbp.remove %a[1] strict
      pbp.qcase %first case "0" {
        pbp.call @f[%i](%rest, %b)
      } case "1" {
        pbp.gate swap %second, %last ctrl(%other)
        pbp.call @f[%i](%rest, %b)
      }
    } else {
      %low = pbp.half %a
      %high = pbp.half second %a
      %l = pbp.qubit %low[1]
      %h = pbp.qubit %high[1]
      pbp.gate h %l ctrl(%h)
      pbp.qcase %l
    }
  }
  pbp.main(%q, %r) {
    %one = arith.constant 1 : index
    pbp.call @f[%one](%q, %r)
  }
}
