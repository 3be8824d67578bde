"builtin.module"() ({
  "pbp.program"() <{sym_name = "by hand", names = ["q", "\C3\A9 r"], sizes = array<i64: 4, 1>}> ({
    "pbp.proc"() <{sym_name = "f"}> ({
    ^bb0(%i: index loc(unknown), %a: !pbp.set loc(unknown), %b: !pbp.set loc(unknown)):
      %n = "pbp.size"(%a) {note = 3 : i32} : (!pbp.set) -> index loc("arith.mlir":4:5)
      %two = "arith.constant"() <{value = 2 : index}> {note = 4 : i32} : () -> index loc("arith.mlir":5:5)
      %minus = "arith.constant"() <{value = -7 : index}> {note = 5 : i32} : () -> index loc("arith.mlir":6:5)
      %sum = "arith.addi"(%n, %i) <{overflowFlags = #arith.overflow<none>}> {note = 6 : i32} : (index, index) -> index loc("arith.mlir":7:5)
      %difference = "arith.subi"(%minus, %sum) <{overflowFlags = #arith.overflow<none>}> {note = 7 : i32} : (index, index) -> index loc("arith.mlir":8:5)
      %product = "arith.muli"(%difference, %two) <{overflowFlags = #arith.overflow<none>}> {note = 8 : i32} : (index, index) -> index loc("arith.mlir":9:5)
      %quotient = "arith.divsi"(%difference, %two) {note = 9 : i32} : (index, index) -> index loc("arith.mlir":10:5)
      %remainder = "arith.remsi"(%product, %n) {note = 10 : i32} : (index, index) -> index loc("arith.mlir":11:5)
      %floor = "arith.floordivsi"(%minus, %n) {note = 11 : i32} : (index, index) -> index loc("arith.mlir":12:5)
      %ceiling = "arith.ceildivsi"(%quotient, %n) {note = 12 : i32} : (index, index) -> index loc("arith.mlir":13:5)
      %least = "arith.minsi"(%floor, %remainder) {note = 13 : i32} : (index, index) -> index loc("arith.mlir":14:5)
      %most = "arith.maxsi"(%ceiling, %floor) {note = 14 : i32} : (index, index) -> index loc("arith.mlir":15:5)
      %and = "arith.andi"(%least, %sum) {note = 15 : i32} : (index, index) -> index loc("arith.mlir":16:5)
      %or = "arith.ori"(%and, %most) {note = 16 : i32} : (index, index) -> index loc("arith.mlir":17:5)
      %xor = "arith.xori"(%or, %n) {note = 17 : i32} : (index, index) -> index loc("arith.mlir":18:5)
      %long = "arith.cmpi"(%n, %two) <{predicate = 4 : i64}> {note = 18 : i32} : (index, index) -> i1 loc("arith.mlir":19:5)
      %true = "arith.constant"() <{value = true}> {note = 19 : i32} : () -> i1 loc("arith.mlir":20:5)
      %short = "arith.xori"(%long, %true) {note = 20 : i32} : (i1, i1) -> i1 loc("arith.mlir":21:5)
      %x = "arith.select"(%short, %xor, %least) {note = 21 : i32} : (i1, index, index) -> index loc("arith.mlir":22:5)
      %last = "pbp.qubit"(%a) <{written = array<i64: -1>}> {note = 22 : i32} : (!pbp.set) -> !pbp.qubit loc("arith.mlir":23:5)
      %other = "pbp.qubit"(%b, %i) <{written = array<i64>}> {note = 23 : i32} : (!pbp.set, index) -> !pbp.qubit loc("arith.mlir":24:5)
      "pbp.gate"(%other, %last, %x) <{kind = "rz", parameter = "x*pi/16 + 0.5", states = "0", operandSegmentSizes = array<i32: 2, 1>}> {note = 24 : i32} : (!pbp.qubit, !pbp.qubit, index) -> () loc("arith.mlir":25:5)
      "pbp.gate"(%last) <{kind = "ph", parameter = "pi/2**2000", states = "", operandSegmentSizes = array<i32: 1, 0>}> {note = 25 : i32} : (!pbp.qubit) -> () loc("arith.mlir":26:5)
      %next = "scf.if"(%long) ({
        "scf.yield"(%two) {note = 27 : i32} : (index) -> () loc("arith.mlir":28:7)
      }, {
        "scf.yield"(%i) {note = 28 : i32} : (index) -> () loc("arith.mlir":30:7)
      }) {note = 26 : i32} : (i1) -> index loc("arith.mlir":27:5)
      "scf.if"(%long) ({
        %first = "pbp.qubit"(%a) <{written = array<i64: 1>}> {note = 30 : i32} : (!pbp.set) -> !pbp.qubit loc("arith.mlir":33:7)
        %second = "pbp.qubit"(%a, %next) <{written = array<i64>}> {note = 31 : i32} : (!pbp.set, index) -> !pbp.qubit loc("arith.mlir":34:7)
        %rest = "pbp.remove"(%a) <{written = array<i64: 1>, strict}> {note = 32 : i32} : (!pbp.set) -> !pbp.set loc("arith.mlir":35:7)
        "pbp.qcase"(%first) <{labels = ["0", "1"]}> ({
          "pbp.call"(%i, %rest, %b) <{callee = @f, operandSegmentSizes = array<i32: 1, 2>}> {note = 34 : i32} : (index, !pbp.set, !pbp.set) -> () loc("arith.mlir":37:9)
        }, {
          "pbp.gate"(%other, %second, %last) <{kind = "swap", states = "1", operandSegmentSizes = array<i32: 3, 0>}> {note = 35 : i32} : (!pbp.qubit, !pbp.qubit, !pbp.qubit) -> () loc("arith.mlir":39:9)
          "pbp.call"(%i, %rest, %b) <{callee = @f, operandSegmentSizes = array<i32: 1, 2>}> {note = 36 : i32} : (index, !pbp.set, !pbp.set) -> () loc("arith.mlir":40:9)
        }) {note = 33 : i32} : (!pbp.qubit) -> () loc("arith.mlir":36:7)
        "scf.yield"() {note = 37 : i32} : () -> () loc(unknown)
      }, {
        %low = "pbp.half"(%a) {note = 38 : i32} : (!pbp.set) -> !pbp.set loc("arith.mlir":43:7)
        %high = "pbp.half"(%a) <{second}> {note = 39 : i32} : (!pbp.set) -> !pbp.set loc("arith.mlir":44:7)
        %l = "pbp.qubit"(%low) <{written = array<i64: 1>}> {note = 40 : i32} : (!pbp.set) -> !pbp.qubit loc("arith.mlir":45:7)
        %h = "pbp.qubit"(%high) <{written = array<i64: 1>}> {note = 41 : i32} : (!pbp.set) -> !pbp.qubit loc("arith.mlir":46:7)
        "pbp.gate"(%h, %l) <{kind = "h", states = "1", operandSegmentSizes = array<i32: 2, 0>}> {note = 42 : i32} : (!pbp.qubit, !pbp.qubit) -> () loc("arith.mlir":47:7)
        "pbp.qcase"(%l) <{labels = []}> {note = 43 : i32} : (!pbp.qubit) -> () loc("arith.mlir":48:7)
        "scf.yield"() {note = 44 : i32} : () -> () loc(unknown)
      }) {note = 29 : i32} : (i1) -> () loc("arith.mlir":32:5)
    }) {note = 2 : i32} : () -> () loc("arith.mlir":3:3)
    "pbp.main"() ({
    ^bb0(%q: !pbp.set loc(unknown), %r: !pbp.set loc(unknown)):
      %one = "arith.constant"() <{value = 1 : index}> {note = 46 : i32} : () -> index loc("arith.mlir":52:5)
      "pbp.call"(%one, %q, %r) <{callee = @f, operandSegmentSizes = array<i32: 1, 2>}> {note = 47 : i32} : (index, !pbp.set, !pbp.set) -> () loc("arith.mlir":53:5)
    }) {note = 45 : i32} : () -> () loc("arith.mlir":51:3)
  }) {note = 1 : i32} : () -> () loc("arith.mlir":2:1)
}) {note = 0 : i32} : () -> () loc(unknown)
