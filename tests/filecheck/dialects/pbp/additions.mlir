// RUN: PBP_ROUNDTRIP
// RUN: PBP_GENERIC_ROUNDTRIP

pbp.program(q) {
  pbp.param @data {
  }
  pbp.param @std.theta real {
    %half = pbp.literal "1/2"
    pbp.yield %half : !pbp.data
  }
  pbp.const @k {
    %five = arith.constant 5 : index
    pbp.yield %five : index
  }
  pbp.proc @f[%i, %t : !pbp.data](%a) {
    %n = pbp.length %t
    %part = pbp.entries %t[%i to %n]
    %entry = pbp.entry %part[%i]
    %total = pbp.sum %t
    %norm = pbp.norm %t
    %whole = pbp.whole %total
    %ratio = pbp.formula "sqrt(x//x2)"(%entry : !pbp.data, %n)
    %pair = pbp.table [%whole, %ratio : !pbp.data]
    %some = pbp.slice %a[%i to %n]
    pbp.qcase_as %value = %some {
      pbp.gate gphase("x*x2", %value, %norm : !pbp.data)
    }
    %first = pbp.qubit %a[1]
    %second = pbp.qubit %a[2]
    pbp.qcase %first, %second case "00,11" {
    } case "_" {
      pbp.gate gphase("pi")
    }
  }
  pbp.main(%q) {
    %k = pbp.read @k : index
    %t = pbp.literal [3, -1, "1/2"]
    pbp.conjugate [%k, %k] (%w, %v) {
      pbp.call inverse @f[%k, %t : !pbp.data](%w)
    } apply (%x, %y) {
      pbp.conjugate {
      } apply {
      }
    }
  }
}

// CHECK:      pbp.program(q) {
// CHECK-NEXT:   pbp.param @data {
// CHECK-NEXT:   }
// CHECK-NEXT:   pbp.param @std.theta real {
// CHECK-NEXT:     %half = pbp.literal "1/2"
// CHECK-NEXT:     pbp.yield %half : !pbp.data
// CHECK-NEXT:   }
// CHECK-NEXT:   pbp.const @k {
// CHECK-NEXT:     %five = arith.constant 5 : index
// CHECK-NEXT:     pbp.yield %five : index
// CHECK-NEXT:   }
// CHECK-NEXT:   pbp.proc @f[%i, %t : !pbp.data](%a) {
// CHECK-NEXT:     %n = pbp.length %t
// CHECK-NEXT:     %part = pbp.entries %t[%i to %n]
// CHECK-NEXT:     %entry = pbp.entry %part[%i]
// CHECK-NEXT:     %total = pbp.sum %t
// CHECK-NEXT:     %norm = pbp.norm %t
// CHECK-NEXT:     %whole = pbp.whole %total
// CHECK-NEXT:     %ratio = pbp.formula "sqrt(x//x2)"(%entry : !pbp.data, %n)
// CHECK-NEXT:     %pair = pbp.table [%whole, %ratio : !pbp.data]
// CHECK-NEXT:     %some = pbp.slice %a[%i to %n]
// CHECK-NEXT:     pbp.qcase_as %value = %some {
// CHECK-NEXT:       pbp.gate gphase("x*x2", %value, %norm : !pbp.data)
// CHECK-NEXT:     }
// CHECK-NEXT:     %first = pbp.qubit %a[1]
// CHECK-NEXT:     %second = pbp.qubit %a[2]
// CHECK-NEXT:     pbp.qcase %first, %second case "00,11" {
// CHECK-NEXT:     } case "_" {
// CHECK-NEXT:       pbp.gate gphase("pi")
// CHECK-NEXT:     }
// CHECK-NEXT:   }
// CHECK-NEXT:   pbp.main(%q) {
// CHECK-NEXT:     %k = pbp.read @k : index
// CHECK-NEXT:     %t = pbp.literal [3, -1, "1/2"]
// CHECK-NEXT:     pbp.conjugate [%k, %k] (%w, %v) {
// CHECK-NEXT:       pbp.call inverse @f[%k, %t : !pbp.data](%w)
// CHECK-NEXT:     } apply (%x, %y) {
// CHECK-NEXT:       pbp.conjugate {
// CHECK-NEXT:       } apply {
// CHECK-NEXT:       }
// CHECK-NEXT:     }
// CHECK-NEXT:   }
// CHECK-NEXT: }
