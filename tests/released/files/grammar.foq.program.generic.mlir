"builtin.module"() ({
  "pbp.program"() <{names = ["q", "r"], zero_based, sizes = array<i64: 4, 1>}> ({
    "pbp.proc"() <{sym_name = "turn"}> ({
    ^bb0(%x: index loc(unknown), %p: !pbp.set loc(unknown)):
      %0 = "pbp.size"(%p) : (!pbp.set) -> index loc("grammar.foq":3:7)
      %1 = "arith.constant"() <{value = 1 : index}> : () -> index loc("grammar.foq":3:13)
      %2 = "arith.cmpi"(%0, %1) <{predicate = 4 : i64}> : (index, index) -> i1 loc("grammar.foq":3:7)
      "scf.if"(%2) ({
        %3 = "pbp.qubit"(%p) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit loc("grammar.foq":4:11)
        "pbp.qcase"(%3) <{labels = ["0", "1"]}> ({
          %4 = "arith.constant"() <{value = 3 : index}> : () -> index loc("grammar.foq":5:18)
          %5 = "arith.subi"(%x, %4) <{overflowFlags = #arith.overflow<none>}> : (index, index) -> index loc("grammar.foq":5:14)
          %6 = "arith.constant"() <{value = 0 : index}> : () -> index loc("grammar.foq":5:14)
          %7 = "arith.cmpi"(%5, %6) <{predicate = 2 : i64}> : (index, index) -> i1 loc("grammar.foq":5:14)
          %8 = "pbp.size"(%p) : (!pbp.set) -> index loc("grammar.foq":5:14)
          %9 = "arith.select"(%7, %8, %6) : (i1, index, index) -> index loc("grammar.foq":5:14)
          %10 = "arith.addi"(%5, %9) <{overflowFlags = #arith.overflow<none>}> : (index, index) -> index loc("grammar.foq":5:14)
          %11 = "arith.constant"() <{value = 1 : index}> : () -> index loc("grammar.foq":5:14)
          %12 = "arith.addi"(%10, %11) <{overflowFlags = #arith.overflow<none>}> : (index, index) -> index loc("grammar.foq":5:14)
          %13 = "pbp.qubit"(%p, %12) <{written = array<i64>}> : (!pbp.set, index) -> !pbp.qubit loc("grammar.foq":5:12)
          "pbp.gate"(%13, %x) <{kind = "ry", parameter = "pi/(x+2)", states = "", operandSegmentSizes = array<i32: 1, 1>}> : (!pbp.qubit, index) -> () loc("grammar.foq":5:12)
        }, {
          %14 = "pbp.remove"(%p) <{written = array<i64: 1>, strict}> : (!pbp.set) -> !pbp.set loc("grammar.foq":6:25)
          "pbp.call"(%x, %14) <{callee = @turn, operandSegmentSizes = array<i32: 1, 1>}> : (index, !pbp.set) -> () loc("grammar.foq":6:12)
        }) : (!pbp.qubit) -> () loc("grammar.foq":4:5)
        %15 = "pbp.qubit"(%p) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit loc("grammar.foq":8:10)
        %16 = "pbp.qubit"(%p) <{written = array<i64: -1>}> : (!pbp.set) -> !pbp.qubit loc("grammar.foq":8:16)
        "pbp.gate"(%15, %16) <{kind = "swap", states = "", operandSegmentSizes = array<i32: 2, 0>}> : (!pbp.qubit, !pbp.qubit) -> () loc("grammar.foq":8:5)
        "scf.yield"() : () -> () loc(unknown)
      }, {
        %17 = "pbp.qubit"(%p) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit loc("grammar.foq":10:5)
        %18 = "pbp.size"(%p) : (!pbp.set) -> index loc("grammar.foq":10:37)
        %19 = "arith.constant"() <{value = 2 : index}> : () -> index loc("grammar.foq":10:43)
        %20 = "arith.addi"(%18, %19) <{overflowFlags = #arith.overflow<none>}> : (index, index) -> index loc("grammar.foq":10:37)
        "pbp.gate"(%17, %20) <{kind = "ph", parameter = "2*pi/2**x", states = "", operandSegmentSizes = array<i32: 1, 1>}> : (!pbp.qubit, index) -> () loc("grammar.foq":10:5)
        "scf.yield"() : () -> () loc(unknown)
      }) : (i1) -> () loc("grammar.foq":3:3)
    }) : () -> () loc("grammar.foq":2:6)
    "pbp.proc"() <{sym_name = "use"}> ({
    ^bb0(%a: !pbp.set loc(unknown), %b: !pbp.set loc(unknown)):
      %0 = "pbp.qubit"(%a) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit loc("grammar.foq":14:10)
      %1 = "pbp.qubit"(%b) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit loc("grammar.foq":14:16)
      "pbp.qcase"(%0, %1) <{labels = ["00", "10", "11"]}> ({
        %2 = "pbp.qubit"(%a) <{written = array<i64: 2>}> : (!pbp.set) -> !pbp.qubit loc("grammar.foq":14:33)
        "pbp.gate"(%2) <{kind = "h", states = "", operandSegmentSizes = array<i32: 1, 0>}> : (!pbp.qubit) -> () loc("grammar.foq":14:33)
      }, {
        %3 = "pbp.qubit"(%a) <{written = array<i64: 2>}> : (!pbp.set) -> !pbp.qubit loc("grammar.foq":14:64)
        "pbp.gate"(%3) <{kind = "x", states = "", operandSegmentSizes = array<i32: 1, 0>}> : (!pbp.qubit) -> () loc("grammar.foq":14:64)
      }, {
        %4 = "arith.constant"() <{value = 2 : index}> : () -> index loc("grammar.foq":14:94)
        %5 = "pbp.remove"(%a) <{written = array<i64: 1>, strict}> : (!pbp.set) -> !pbp.set loc("grammar.foq":14:97)
        "pbp.call"(%4, %5) <{callee = @turn, operandSegmentSizes = array<i32: 1, 1>}> : (index, !pbp.set) -> () loc("grammar.foq":14:84)
      }) : (!pbp.qubit, !pbp.qubit) -> () loc("grammar.foq":14:3)
    }) : () -> () loc("grammar.foq":13:6)
    "pbp.main"() ({
    ^bb0(%q: !pbp.set loc(unknown), %r: !pbp.set loc(unknown)):
      %0 = "pbp.qubit"(%q) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit loc("grammar.foq":17:1)
      "pbp.gate"(%0) <{kind = "h", states = "", operandSegmentSizes = array<i32: 1, 0>}> : (!pbp.qubit) -> () loc("grammar.foq":17:1)
      %1 = "pbp.qubit"(%q) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit loc("grammar.foq":17:17)
      %2 = "pbp.qubit"(%r) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit loc("grammar.foq":17:23)
      "pbp.gate"(%1, %2) <{kind = "x", states = "1", operandSegmentSizes = array<i32: 2, 0>}> : (!pbp.qubit, !pbp.qubit) -> () loc("grammar.foq":17:12)
      %3 = "arith.constant"() <{value = 2 : index}> : () -> index loc("grammar.foq":18:11)
      "pbp.call"(%3, %q) <{callee = @turn, operandSegmentSizes = array<i32: 1, 1>}> : (index, !pbp.set) -> () loc("grammar.foq":18:1)
      "pbp.call"(%q, %r) <{callee = @use, operandSegmentSizes = array<i32: 0, 2>}> : (!pbp.set, !pbp.set) -> () loc("grammar.foq":19:1)
    }) : () -> () loc("grammar.foq":16:1)
  }) : () -> () loc("grammar.foq":16:1)
}) : () -> () loc(unknown)
