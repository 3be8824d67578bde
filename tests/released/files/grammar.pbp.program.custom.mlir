builtin.module {
  pbp.program(q = 4, std = 1) {
    pbp.proc @for[%in, %by](%use, %let) {
      %0 = pbp.size %use
      %1 = arith.constant 2 : index
      %2 = arith.cmpi sge, %0, %1 : index
      %3 = arith.constant 9 : index
      %4 = arith.cmpi eq, %in, %3 : index
      %5 = arith.cmpi ne, %by, %by : index
      %6 = arith.ori %4, %5 : i1
      %7 = arith.constant true
      %8 = arith.xori %6, %7 : i1
      %9 = arith.andi %2, %8 : i1
      scf.if %9 {
        %10 = pbp.qubit %use[1]
        %11 = pbp.qubit %use[2]
        pbp.qcase %10, %11 case "00" {
          %12 = pbp.qubit %let[-1]
          pbp.gate ph("pi/2**(x-1)+0.25", %in) %12
        } case "01" {
          %13 = arith.constant 1 : index
          %14 = arith.addi %in, %13 : index
          %15 = arith.constant 2 : index
          %16 = arith.divsi %by, %15 : index
          %17 = arith.constant 3 : index
          %18 = arith.subi %16, %17 : index
          %19 = pbp.remove %use[1, 2]
          pbp.call @for[%14, %18](%19, %let)
        } case "11" {
          %20 = pbp.qubit %let[1]
          pbp.gate ry("-x*pi/3", %by) %20
          %21 = arith.constant -3 : index
          %22 = pbp.remove %use[2, 1]
          pbp.call @for[%in, %21](%22, %let)
        }
      } else {
        %23 = pbp.qubit %use[1]
        pbp.gate h %23
      }
    }
    pbp.proc @phase(%as) {
      %0 = pbp.size %as
      %1 = arith.constant 1 : index
      %2 = arith.cmpi sgt, %0, %1 : index
      %3 = arith.constant true
      %4 = arith.andi %2, %3 : i1
      %5 = arith.constant false
      %6 = arith.ori %4, %5 : i1
      scf.if %6 {
        %7 = pbp.half %as
        pbp.call @phase(%7)
        %8 = pbp.half second %as
        pbp.call @phase(%8)
        %9 = pbp.half %as
        %10 = pbp.qubit %9[1]
        %11 = pbp.half second %as
        %12 = pbp.qubit %11[1]
        pbp.gate x %12 ctrl(%10)
      } else {
        %13 = pbp.qubit %as[1]
        pbp.gate t %13
        %14 = pbp.remove %as[5]
        pbp.call @phase(%14)
      }
    }
    pbp.proc @within[%len](%const, %param) {
      %0 = arith.constant 2 : index
      %1 = arith.cmpi slt, %len, %0 : index
      scf.if %1 {
        %2 = pbp.qubit %const[1]
        %3 = pbp.qubit %param[1]
        pbp.gate swap %2, %3
      } else {
        %4 = arith.constant 2 : index
        %5 = arith.cmpi sle, %len, %4 : index
        scf.if %5 {
          %6 = pbp.qubit %const[%len]
          pbp.gate sdg %6
        }
      }
      %7 = arith.constant 2 : index
      %8 = arith.cmpi eq, %len, %7 : index
      %9 = arith.cmpi ne, %len, %len : index
      %10 = arith.ori %8, %9 : i1
      scf.if %10 {
        %11 = pbp.qubit %const[1]
        %12 = pbp.qubit %param[1]
        %13 = arith.constant 1 : index
        %14 = arith.addi %len, %13 : index
        pbp.gate ph("pi/2**(x-1)", %14) %12 ctrl(%11)
      }
    }
    pbp.proc @uncall(%apply) {
      %0 = pbp.qubit %apply[1]
      %1 = pbp.qubit %apply[2]
      pbp.qcase %0, %1 case "01" {
        %2 = pbp.qubit %apply[3]
        pbp.gate ry("1e-1") %2
      } case "10" {
        %3 = pbp.qubit %apply[-1]
        pbp.gate rz("2*pi") %3
      }
    }
    pbp.main(%q, %std) {
      %0 = pbp.qubit %q[1]
      pbp.gate h %0
      %1 = pbp.qubit %q[2]
      pbp.gate x %1
      %2 = pbp.qubit %q[3]
      pbp.gate x %2
      %3 = pbp.qubit %q[4]
      pbp.gate y %3
      %4 = pbp.qubit %std[1]
      pbp.gate z %4
      %5 = pbp.qubit %q[1]
      pbp.gate s %5
      %6 = pbp.qubit %q[2]
      pbp.gate tdg %6
      %7 = pbp.qubit %q[3]
      pbp.gate rx("pi/7") %7
      %8 = pbp.qubit %q[1]
      %9 = pbp.qubit %q[2]
      %10 = pbp.qubit %std[1]
      pbp.gate x %10 ctrl(%8, %9)
      %11 = arith.constant 1 : index
      %12 = arith.constant 13 : index
      pbp.call @for[%11, %12](%q, %std)
      %13 = pbp.remove %q[1, 1]
      pbp.call @phase(%13)
      %14 = arith.constant 1 : index
      pbp.call @within[%14](%q, %std)
      %15 = arith.constant 2 : index
      %16 = pbp.remove %q[1, -1]
      pbp.call @within[%15](%16, %std)
      pbp.call @uncall(%q)
    }
  }
}
