// RUN: PBP_ROUNDTRIP
// RUN: PBP_GENERIC_ROUNDTRIP

pbp.specialized @all(q = 4, r = 1) {
  pbp.instance @"f(2)" wires 2 family 0 {
    pbp.apply rz("-pi/8") 1 ctrl(not 0)
    pbp.apply swap 0, 1
  }
  pbp.instance @main wires 5 family 1 {
    pbp.branch 0, 2 case "01" {
      pbp.enter @"f(2)" <1:2, 4:5>
    } case "11" {
    }
  }
}

// CHECK:      pbp.specialized @all(q = 4, r = 1) {
// CHECK-NEXT:   pbp.instance @"f(2)" wires 2 family 0 {
// CHECK-NEXT:     pbp.apply rz("-pi/8") 1 ctrl(not 0)
// CHECK-NEXT:     pbp.apply swap 0, 1
// CHECK-NEXT:   }
// CHECK-NEXT:   pbp.instance @main wires 5 family 1 {
// CHECK-NEXT:     pbp.branch 0, 2 case "01" {
// CHECK-NEXT:       pbp.enter @"f(2)" <1:2, 4:5>
// CHECK-NEXT:     } case "11" {
// CHECK-NEXT:     }
// CHECK-NEXT:   }
// CHECK-NEXT: }
