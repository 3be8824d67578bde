"builtin.module"() ({
  "pbp.program"() <{names = ["q", "r"], sizes = array<i64: 4, 1>}> ({
    "pbp.const"() <{sym_name = "parts.turn"}> ({
      %0 = "pbp.formula"() <{text = "pi/5"}> : () -> !pbp.data
      "pbp.yield"(%0) : (!pbp.data) -> ()
    }) : () -> ()
    "pbp.param"() <{sym_name = "data"}> ({
      %0 = "pbp.literal"() <{value = #pbp.literal<[3, 1, 2, 3]>}> : () -> !pbp.data
      "pbp.yield"(%0) : (!pbp.data) -> ()
    }) : () -> ()
    "pbp.param"() <{sym_name = "scale", real}> ({
      %0 = "pbp.literal"() <{value = #pbp.literal<"1/2">}> : () -> !pbp.data
      "pbp.yield"(%0) : (!pbp.data) -> ()
    }) : () -> ()
    "pbp.const"() <{sym_name = "weights"}> ({
      %0 = "pbp.literal"() <{value = #pbp.literal<[1, "1/4", -2]>}> : () -> !pbp.data
      "pbp.yield"(%0) : (!pbp.data) -> ()
    }) : () -> ()
    "pbp.const"() <{sym_name = "last"}> ({
      %0 = "pbp.read"() <{definition = @data}> : () -> !pbp.data
      %1 = "pbp.length"(%0) : (!pbp.data) -> index
      %2 = "pbp.entry"(%0, %1) : (!pbp.data, index) -> !pbp.data
      %3 = "pbp.read"() <{definition = @data}> : () -> !pbp.data
      %4 = "arith.constant"() <{value = 2 : index}> : () -> index
      %5 = "arith.constant"() <{value = 3 : index}> : () -> index
      %6 = "pbp.entries"(%3, %4, %5) : (!pbp.data, index, index) -> !pbp.data
      %7 = "pbp.length"(%6) : (!pbp.data) -> index
      %8 = "pbp.read"() <{definition = @data}> : () -> !pbp.data
      %9 = "pbp.sum"(%8) : (!pbp.data) -> !pbp.data
      %10 = "pbp.formula"(%2, %7, %9) <{text = "x+x2+x3%4"}> : (!pbp.data, index, !pbp.data) -> !pbp.data
      "pbp.yield"(%10) : (!pbp.data) -> ()
    }) : () -> ()
    "pbp.proc"() <{sym_name = "parts._tilt"}> ({
    ^bb0(%a: !pbp.data, %q: !pbp.set):
      %0 = "pbp.size"(%q) : (!pbp.set) -> index
      %1 = "arith.constant"() <{value = 1 : index}> : () -> index
      %2 = "arith.addi"(%0, %1) <{overflowFlags = #arith.overflow<none>}> : (index, index) -> index
      %3 = "arith.constant"() <{value = 1 : index}> : () -> index
      %4 = "arith.constant"() <{value = 1 : index}> : () -> index
      "scf.for"(%3, %2, %4) ({
      ^bb0(%5: index):
        %6 = "pbp.qubit"(%q, %5) <{written = array<i64>}> : (!pbp.set, index) -> !pbp.qubit
        "pbp.gate"(%6, %a) <{kind = "ry", parameter = "x", states = "", operandSegmentSizes = array<i32: 1, 1>}> : (!pbp.qubit, !pbp.data) -> ()
        "scf.yield"() : () -> ()
      }) : (index, index, index) -> ()
    }) : () -> ()
    "pbp.proc"() <{sym_name = "parts.tilt"}> ({
    ^bb0(%q: !pbp.set):
      %0 = "pbp.read"() <{definition = @parts.turn}> : () -> !pbp.data
      "pbp.call"(%0, %q) <{callee = @parts._tilt, operandSegmentSizes = array<i32: 1, 1>}> : (!pbp.data, !pbp.set) -> ()
    }) : () -> ()
    "pbp.proc"() <{sym_name = "climb"}> ({
    ^bb0(%k: index, %t: !pbp.data, %q: !pbp.set):
      %0 = "pbp.size"(%q) : (!pbp.set) -> index
      %1 = "arith.cmpi"(%k, %0) <{predicate = 3 : i64}> : (index, index) -> i1
      "scf.if"(%1) ({
        %2 = "pbp.qubit"(%q, %k) <{written = array<i64>}> : (!pbp.set, index) -> !pbp.qubit
        %3 = "pbp.entry"(%t, %k) : (!pbp.data, index) -> !pbp.data
        %4 = "pbp.read"() <{definition = @scale}> : () -> !pbp.data
        "pbp.gate"(%2, %3, %4, %k) <{kind = "ph", parameter = "x*x2+atan2(1,x3)-sqrt(2)*sin(x3)+cos(1)*tan(0.1)", states = "", operandSegmentSizes = array<i32: 1, 3>}> : (!pbp.qubit, !pbp.data, !pbp.data, index) -> ()
        %5 = "arith.constant"() <{value = 1 : index}> : () -> index
        %6 = "arith.addi"(%k, %5) <{overflowFlags = #arith.overflow<none>}> : (index, index) -> index
        "pbp.call"(%6, %t, %q) <{callee = @climb, operandSegmentSizes = array<i32: 2, 1>}> : (index, !pbp.data, !pbp.set) -> ()
        "scf.yield"() : () -> ()
      }, {
      }) : (i1) -> ()
    }) : () -> ()
    "pbp.proc"() <{sym_name = "mark"}> ({
    ^bb0(%q: !pbp.set, %r: !pbp.set):
      %0 = "arith.constant"() <{value = 2 : index}> : () -> index
      "pbp.conjugate"(%0) ({
      ^bb0(%w: !pbp.set):
        %1 = "pbp.qubit"(%q) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit
        %2 = "pbp.qubit"(%q) <{written = array<i64: 2>}> : (!pbp.set) -> !pbp.qubit
        %3 = "pbp.qubit"(%w) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit
        "pbp.gate"(%1, %2, %3) <{kind = "x", states = "11", operandSegmentSizes = array<i32: 3, 0>}> : (!pbp.qubit, !pbp.qubit, !pbp.qubit) -> ()
        %4 = "pbp.qubit"(%w) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit
        %5 = "pbp.qubit"(%q) <{written = array<i64: 3>}> : (!pbp.set) -> !pbp.qubit
        "pbp.qcase"(%4, %5) <{labels = ["10"]}> ({
          %6 = "pbp.qubit"(%w) <{written = array<i64: 2>}> : (!pbp.set) -> !pbp.qubit
          "pbp.gate"(%6) <{kind = "x", states = "", operandSegmentSizes = array<i32: 1, 0>}> : (!pbp.qubit) -> ()
        }) : (!pbp.qubit, !pbp.qubit) -> ()
      }, {
      ^bb0(%w_1: !pbp.set):
        %7 = "pbp.qubit"(%w_1) <{written = array<i64: 2>}> : (!pbp.set) -> !pbp.qubit
        "pbp.qcase"(%7) <{labels = ["1"]}> ({
          %8 = "pbp.qubit"(%r) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit
          %9 = "pbp.read"() <{definition = @weights}> : () -> !pbp.data
          %10 = "pbp.norm"(%9) : (!pbp.data) -> !pbp.data
          "pbp.gate"(%8, %10) <{kind = "rx", parameter = "x", states = "", operandSegmentSizes = array<i32: 1, 1>}> : (!pbp.qubit, !pbp.data) -> ()
          "pbp.gate"() <{kind = "gphase", parameter = "exp(0.5)-log(3)", states = "", operandSegmentSizes = array<i32: 0, 0>}> : () -> ()
        }) : (!pbp.qubit) -> ()
      }) : (index) -> ()
    }) : () -> ()
    "pbp.main"() ({
    ^bb0(%q: !pbp.set, %r: !pbp.set):
      %0 = "arith.constant"() <{value = 1 : index}> : () -> index
      %1 = "arith.constant"() <{value = 2 : index}> : () -> index
      %low = "pbp.slice"(%q, %0, %1) : (!pbp.set, index, index) -> !pbp.set
      %2 = "pbp.size"(%q) : (!pbp.set) -> index
      %3 = "arith.constant"() <{value = 3 : index}> : () -> index
      %4 = "arith.cmpi"(%2, %3) <{predicate = 4 : i64}> : (index, index) -> i1
      %is_long = "scf.if"(%4) ({
        %5 = "pbp.read"() <{definition = @last}> : () -> !pbp.data
        %6 = "pbp.formula"(%5) <{text = "sign(x-(0))"}> : (!pbp.data) -> !pbp.data
        %7 = "pbp.whole"(%6) : (!pbp.data) -> index
        %8 = "arith.constant"() <{value = 0 : index}> : () -> index
        %9 = "arith.cmpi"(%7, %8) <{predicate = 0 : i64}> : (index, index) -> i1
        %10 = "arith.constant"() <{value = true}> : () -> i1
        %11 = "arith.xori"(%9, %10) : (i1, i1) -> i1
        "scf.yield"(%11) : (i1) -> ()
      }, {
        "scf.yield"(%4) : (i1) -> ()
      }) : (i1) -> i1
      %12 = "pbp.size"(%low) : (!pbp.set) -> index
      %13 = "arith.constant"() <{value = 1 : index}> : () -> index
      %14 = "arith.addi"(%12, %13) <{overflowFlags = #arith.overflow<none>}> : (index, index) -> index
      %15 = "arith.constant"() <{value = 1 : index}> : () -> index
      %16 = "arith.constant"() <{value = 1 : index}> : () -> index
      "scf.for"(%15, %14, %16) ({
      ^bb0(%17: index):
        %18 = "pbp.qubit"(%low, %17) <{written = array<i64>}> : (!pbp.set, index) -> !pbp.qubit
        "pbp.gate"(%18) <{kind = "h", states = "", operandSegmentSizes = array<i32: 1, 0>}> : (!pbp.qubit) -> ()
        "scf.yield"() : () -> ()
      }) : (index, index, index) -> ()
      %19 = "pbp.size"(%q) : (!pbp.set) -> index
      %20 = "arith.constant"() <{value = 1 : index}> : () -> index
      %21 = "arith.subi"(%20, %19) <{overflowFlags = #arith.overflow<none>}> : (index, index) -> index
      %22 = "arith.constant"() <{value = -2 : index}> : () -> index
      %23 = "arith.floordivsi"(%21, %22) : (index, index) -> index
      %24 = "arith.constant"() <{value = 1 : index}> : () -> index
      %25 = "arith.addi"(%23, %24) <{overflowFlags = #arith.overflow<none>}> : (index, index) -> index
      %26 = "arith.constant"() <{value = 0 : index}> : () -> index
      %27 = "arith.constant"() <{value = 1 : index}> : () -> index
      "scf.for"(%26, %25, %27) ({
      ^bb0(%28: index):
        %29 = "arith.constant"() <{value = -2 : index}> : () -> index
        %30 = "arith.muli"(%28, %29) <{overflowFlags = #arith.overflow<none>}> : (index, index) -> index
        %i = "arith.addi"(%19, %30) <{overflowFlags = #arith.overflow<none>}> : (index, index) -> index
        %31 = "pbp.qubit"(%q, %i) <{written = array<i64>}> : (!pbp.set, index) -> !pbp.qubit
        "pbp.gate"(%31, %i) <{kind = "ry", parameter = "asin(0.5)+acos(0.25)*atan(x)", states = "", operandSegmentSizes = array<i32: 1, 1>}> : (!pbp.qubit, index) -> ()
        "scf.yield"() : () -> ()
      }) : (index, index, index) -> ()
      %32 = "arith.constant"() <{value = 0 : index}> : () -> index
      %33 = "arith.constant"() <{value = 3 : index}> : () -> index
      %34 = "arith.constant"() <{value = 1 : index}> : () -> index
      "scf.for"(%32, %33, %34) ({
      ^bb0(%i_1: index):
        %35 = "arith.constant"() <{value = 5 : index}> : () -> index
        %36 = "arith.shrsi"(%35, %i_1) : (index, index) -> index
        %37 = "arith.constant"() <{value = 1 : index}> : () -> index
        %38 = "arith.andi"(%36, %37) : (index, index) -> index
        %39 = "arith.constant"() <{value = 1 : index}> : () -> index
        %40 = "arith.cmpi"(%38, %39) <{predicate = 0 : i64}> : (index, index) -> i1
        "scf.if"(%40) ({
          %41 = "arith.constant"() <{value = 1 : index}> : () -> index
          %42 = "arith.addi"(%i_1, %41) <{overflowFlags = #arith.overflow<none>}> : (index, index) -> index
          %43 = "pbp.qubit"(%q, %42) <{written = array<i64>}> : (!pbp.set, index) -> !pbp.qubit
          %44 = "pbp.formula"() <{text = "floor(2.5)"}> : () -> !pbp.data
          %45 = "pbp.whole"(%44) : (!pbp.data) -> index
          "pbp.gate"(%43, %45, %i_1) <{kind = "rz", parameter = "x**x2/3", states = "", operandSegmentSizes = array<i32: 1, 2>}> : (!pbp.qubit, index, index) -> ()
          "scf.yield"() : () -> ()
        }, {
        }) : (i1) -> ()
        "scf.yield"() : () -> ()
      }) : (index, index, index) -> ()
      "pbp.qcase_as"(%low) ({
      ^bb0(%a: index):
        %46 = "pbp.qubit"(%r) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit
        %47 = "pbp.read"() <{definition = @data}> : () -> !pbp.data
        %48 = "arith.constant"() <{value = 1 : index}> : () -> index
        %49 = "arith.addi"(%a, %48) <{overflowFlags = #arith.overflow<none>}> : (index, index) -> index
        %50 = "pbp.entry"(%47, %49) : (!pbp.data, index) -> !pbp.data
        "pbp.gate"(%46, %50) <{kind = "ry", parameter = "x/3", states = "", operandSegmentSizes = array<i32: 1, 1>}> : (!pbp.qubit, !pbp.data) -> ()
      }) : (!pbp.set) -> ()
      %51 = "pbp.qubit"(%q) <{written = array<i64: 3>}> : (!pbp.set) -> !pbp.qubit
      %52 = "pbp.qubit"(%q) <{written = array<i64: 4>}> : (!pbp.set) -> !pbp.qubit
      "pbp.qcase"(%51, %52) <{labels = ["00,11", "_"]}> ({
        %53 = "pbp.size"(%r) : (!pbp.set) -> index
        %54 = "arith.constant"() <{value = 1 : index}> : () -> index
        %55 = "arith.addi"(%53, %54) <{overflowFlags = #arith.overflow<none>}> : (index, index) -> index
        %56 = "arith.constant"() <{value = 1 : index}> : () -> index
        %57 = "arith.constant"() <{value = 1 : index}> : () -> index
        "scf.for"(%56, %55, %57) ({
        ^bb0(%58: index):
          %59 = "pbp.qubit"(%r, %58) <{written = array<i64>}> : (!pbp.set, index) -> !pbp.qubit
          "pbp.gate"(%59) <{kind = "h", states = "", operandSegmentSizes = array<i32: 1, 0>}> : (!pbp.qubit) -> ()
          "scf.yield"() : () -> ()
        }) : (index, index, index) -> ()
      }, {
        %60 = "pbp.formula"() <{text = "log2(9)"}> : () -> !pbp.data
        %61 = "pbp.whole"(%60) : (!pbp.data) -> index
        "pbp.gate"(%61) <{kind = "gphase", parameter = "abs(-2)*min(1,2.5)+max(x,1)", states = "", operandSegmentSizes = array<i32: 0, 1>}> : (index) -> ()
      }) : (!pbp.qubit, !pbp.qubit) -> ()
      "scf.if"(%is_long) ({
        %62 = "arith.constant"() <{value = 1 : index}> : () -> index
        %63 = "pbp.read"() <{definition = @data}> : () -> !pbp.data
        "pbp.call"(%62, %63, %q) <{callee = @climb, operandSegmentSizes = array<i32: 2, 1>}> : (index, !pbp.data, !pbp.set) -> ()
        "scf.yield"() : () -> ()
      }, {
      }) : (i1) -> ()
      %64 = "arith.constant"() <{value = 2 : index}> : () -> index
      %65 = "pbp.read"() <{definition = @weights}> : () -> !pbp.data
      %66 = "arith.constant"() <{value = 2 : index}> : () -> index
      %67 = "arith.constant"() <{value = 4 : index}> : () -> index
      %68 = "pbp.slice"(%q, %66, %67) : (!pbp.set, index, index) -> !pbp.set
      "pbp.call"(%64, %65, %68) <{callee = @climb, inverse, operandSegmentSizes = array<i32: 2, 1>}> : (index, !pbp.data, !pbp.set) -> ()
      %69 = "arith.constant"() <{value = 1 : index}> : () -> index
      %70 = "pbp.size"(%q) : (!pbp.set) -> index
      %71 = "pbp.read"() <{definition = @last}> : () -> !pbp.data
      %72 = "pbp.table"(%70, %71) : (index, !pbp.data) -> !pbp.data
      "pbp.call"(%69, %72, %low) <{callee = @climb, operandSegmentSizes = array<i32: 2, 1>}> : (index, !pbp.data, !pbp.set) -> ()
      %73 = "arith.constant"() <{value = 3 : index}> : () -> index
      %74 = "pbp.slice"(%q, %73, %73) : (!pbp.set, index, index) -> !pbp.set
      "pbp.call"(%74) <{callee = @parts.tilt, operandSegmentSizes = array<i32: 0, 1>}> : (!pbp.set) -> ()
      "pbp.call"(%q, %r) <{callee = @mark, operandSegmentSizes = array<i32: 0, 2>}> : (!pbp.set, !pbp.set) -> ()
      "pbp.conjugate"() ({
        %75 = "pbp.qubit"(%q) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit
        "pbp.gate"(%75) <{kind = "h", states = "", operandSegmentSizes = array<i32: 1, 0>}> : (!pbp.qubit) -> ()
        %76 = "pbp.qubit"(%q) <{written = array<i64: 2>}> : (!pbp.set) -> !pbp.qubit
        "pbp.gate"(%76) <{kind = "t", states = "", operandSegmentSizes = array<i32: 1, 0>}> : (!pbp.qubit) -> ()
      }, {
        %77 = "pbp.qubit"(%q) <{written = array<i64: 1>}> : (!pbp.set) -> !pbp.qubit
        %78 = "pbp.qubit"(%q) <{written = array<i64: 2>}> : (!pbp.set) -> !pbp.qubit
        "pbp.gate"(%77, %78) <{kind = "x", states = "1", operandSegmentSizes = array<i32: 2, 0>}> : (!pbp.qubit, !pbp.qubit) -> ()
      }) : () -> ()
    }) : () -> ()
  }) : () -> ()
}) : () -> ()

