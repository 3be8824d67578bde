// RUN: PBP_ROUNDTRIP
// RUN: PBP_GENERIC_ROUNDTRIP

pbp.program @all(q = 4, "two words" = 1) zero_based {
  pbp.proc @f[%i](%a, %b) {
    %n = pbp.size %a
    %first = pbp.qubit %a[1]
    %last = pbp.qubit %a[-1]
    %ith = pbp.qubit %b[%i]
    %rest = pbp.remove %a[1, -1, %i]
    %checked = pbp.remove %a[2] strict
    %low = pbp.half %rest
    %high = pbp.half second %rest
    pbp.gate h %first attributes {note = "kept"}
    pbp.gate ph("pi/2**(x-1)", %n) %first ctrl(%last, not %ith)
    pbp.gate ry("0.25") %first
    pbp.gate swap %first, %last
    pbp.gate opaque("U") %ith
    pbp.qcase %first, %last case "00" {
      pbp.call @f[%n](%low, %high)
    } case "10" {
    }
    pbp.qcase %ith
  }
  pbp.main(%q, %r) {
    %one = arith.constant 1 : index
    pbp.call @f[%one](%q, %r)
  }
}

// CHECK:      pbp.program @all(q = 4, "two words" = 1) zero_based {
// CHECK-NEXT:   pbp.proc @f[%i](%a, %b) {
// CHECK-NEXT:     %n = pbp.size %a
// CHECK-NEXT:     %first = pbp.qubit %a[1]
// CHECK-NEXT:     %last = pbp.qubit %a[-1]
// CHECK-NEXT:     %ith = pbp.qubit %b[%i]
// CHECK-NEXT:     %rest = pbp.remove %a[1, -1, %i]
// CHECK-NEXT:     %checked = pbp.remove %a[2] strict
// CHECK-NEXT:     %low = pbp.half %rest
// CHECK-NEXT:     %high = pbp.half second %rest
// CHECK-NEXT:     pbp.gate h %first attributes {note = "kept"}
// CHECK-NEXT:     pbp.gate ph("pi/2**(x-1)", %n) %first ctrl(%last, not %ith)
// CHECK-NEXT:     pbp.gate ry("0.25") %first
// CHECK-NEXT:     pbp.gate swap %first, %last
// CHECK-NEXT:     pbp.gate opaque("U") %ith
// CHECK-NEXT:     pbp.qcase %first, %last case "00" {
// CHECK-NEXT:       pbp.call @f[%n](%low, %high)
// CHECK-NEXT:     } case "10" {
// CHECK-NEXT:     }
// CHECK-NEXT:     pbp.qcase %ith
// CHECK-NEXT:   }
// CHECK-NEXT:   pbp.main(%q, %r) {
// CHECK-NEXT:     %one = arith.constant 1 : index
// CHECK-NEXT:     pbp.call @f[%one](%q, %r)
// CHECK-NEXT:   }
// CHECK-NEXT: }
