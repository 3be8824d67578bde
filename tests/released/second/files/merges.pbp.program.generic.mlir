"builtin.module"() ({
  "pbp.program"() <{names = ["q", "r"], sizes = array<i64: 4, 1>}> ({
    "pbp.proc"() <{sym_name = "walk"}> ({
    ^bb0(%q: !pbp.set, %r: !pbp.set):
      %0 = "pbp.size"(%q) : (!pbp.set) -> index
      %1 = "arith.constant"() <{value = 2 : index}> : () -> index
      %2 = "arith.cmpi"(%0, %1) <{predicate = 4 : i64}> : (index, index) -> i1
      "scf.if"(%2) ({
        %3 = "pbp.qubit"(%q) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit
        "pbp.qcase"(%3) <{labels = ["0", "1"]}> ({
          %4 = "pbp.remove"(%q) <{written = array<i64: 1, 2>}> : (!pbp.set) -> !pbp.set
          "pbp.call"(%4, %r) <{callee = @walk, operandSegmentSizes = array<i32: 0, 2>}> : (!pbp.set, !pbp.set) -> ()
        }, {
          %5 = "pbp.remove"(%q) <{written = array<i64: 1, -1>}> : (!pbp.set) -> !pbp.set
          "pbp.call"(%5, %r) <{callee = @walk, operandSegmentSizes = array<i32: 0, 2>}> : (!pbp.set, !pbp.set) -> ()
        }) : (!pbp.qubit) -> ()
        "scf.yield"() : () -> ()
      }, {
        %6 = "pbp.qubit"(%q) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit
        "pbp.gate"(%6) <{kind = "ry", parameter = "0.3", states = "", operandSegmentSizes = array<i32: 1, 0>}> : (!pbp.qubit) -> ()
        %7 = "pbp.qubit"(%q) <{written = array<i64: -1>}> : (!pbp.set) -> !pbp.qubit
        %8 = "pbp.qubit"(%r) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit
        "pbp.gate"(%7, %8) <{kind = "x", states = "1", operandSegmentSizes = array<i32: 2, 0>}> : (!pbp.qubit, !pbp.qubit) -> ()
        "scf.yield"() : () -> ()
      }) : (i1) -> ()
    }) : () -> ()
    "pbp.proc"() <{sym_name = "all"}> ({
    ^bb0(%q: !pbp.set, %r: !pbp.set):
      %0 = "pbp.size"(%q) : (!pbp.set) -> index
      %1 = "arith.constant"() <{value = 1 : index}> : () -> index
      %2 = "arith.cmpi"(%0, %1) <{predicate = 4 : i64}> : (index, index) -> i1
      "scf.if"(%2) ({
        %3 = "pbp.qubit"(%q) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit
        "pbp.qcase"(%3) <{labels = ["1", "0"]}> ({
          %4 = "pbp.remove"(%q) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.set
          "pbp.call"(%4, %r) <{callee = @all, operandSegmentSizes = array<i32: 0, 2>}> : (!pbp.set, !pbp.set) -> ()
        }, {
          %5 = "pbp.qubit"(%r) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit
          "pbp.gate"(%5) <{kind = "t", states = "", operandSegmentSizes = array<i32: 1, 0>}> : (!pbp.qubit) -> ()
        }) : (!pbp.qubit) -> ()
        "scf.yield"() : () -> ()
      }, {
        %6 = "pbp.qubit"(%q) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit
        %7 = "pbp.qubit"(%r) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit
        "pbp.gate"(%6, %7) <{kind = "x", states = "1", operandSegmentSizes = array<i32: 2, 0>}> : (!pbp.qubit, !pbp.qubit) -> ()
        "scf.yield"() : () -> ()
      }) : (i1) -> ()
    }) : () -> ()
    "pbp.proc"() <{sym_name = "turn"}> ({
    ^bb0(%q: !pbp.set, %r: !pbp.set):
      %0 = "arith.constant"() <{value = 1 : index}> : () -> index
      "pbp.conjugate"(%0) ({
      ^bb0(%w: !pbp.set):
        "pbp.call"(%q, %w) <{callee = @all_ones, operandSegmentSizes = array<i32: 0, 2>}> : (!pbp.set, !pbp.set) -> ()
      }, {
      ^bb0(%w_1: !pbp.set):
        %1 = "pbp.qubit"(%w_1) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit
        "pbp.qcase"(%1) <{labels = ["1"]}> ({
          %2 = "pbp.qubit"(%r) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit
          "pbp.gate"(%2) <{kind = "h", states = "", operandSegmentSizes = array<i32: 1, 0>}> : (!pbp.qubit) -> ()
        }) : (!pbp.qubit) -> ()
      }) : (index) -> ()
    }) : () -> ()
    "pbp.proc"() <{sym_name = "all_ones"}> ({
    ^bb0(%q: !pbp.set, %w: !pbp.set):
      %0 = "pbp.qubit"(%q) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit
      %1 = "pbp.qubit"(%q) <{written = array<i64: 2>}> : (!pbp.set) -> !pbp.qubit
      "pbp.qcase"(%0, %1) <{labels = ["11"]}> ({
        %2 = "pbp.qubit"(%w) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit
        "pbp.gate"(%2) <{kind = "x", states = "", operandSegmentSizes = array<i32: 1, 0>}> : (!pbp.qubit) -> ()
      }) : (!pbp.qubit, !pbp.qubit) -> ()
    }) : () -> ()
    "pbp.main"() ({
    ^bb0(%q: !pbp.set, %r: !pbp.set):
      "pbp.call"(%q, %r) <{callee = @walk, operandSegmentSizes = array<i32: 0, 2>}> : (!pbp.set, !pbp.set) -> ()
      "pbp.call"(%q, %r) <{callee = @all, operandSegmentSizes = array<i32: 0, 2>}> : (!pbp.set, !pbp.set) -> ()
      %0 = "pbp.qubit"(%q) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit
      %1 = "pbp.qubit"(%q) <{written = array<i64: 2>}> : (!pbp.set) -> !pbp.qubit
      "pbp.qcase"(%0, %1) <{labels = ["00,11", "01"]}> ({
        %2 = "pbp.remove"(%q) <{written = array<i64: 1, 2>}> : (!pbp.set) -> !pbp.set
        "pbp.call"(%2, %r) <{callee = @turn, operandSegmentSizes = array<i32: 0, 2>}> : (!pbp.set, !pbp.set) -> ()
      }, {
        %3 = "pbp.remove"(%q) <{written = array<i64: 1, 2>}> : (!pbp.set) -> !pbp.set
        "pbp.call"(%3, %r) <{callee = @all, inverse, operandSegmentSizes = array<i32: 0, 2>}> : (!pbp.set, !pbp.set) -> ()
      }) : (!pbp.qubit, !pbp.qubit) -> ()
    }) : () -> ()
  }) : () -> ()
}) : () -> ()

