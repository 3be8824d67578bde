// RUN: PBP_ROUNDTRIP
// RUN: PBP_GENERIC_ROUNDTRIP

// The inner pair borrows wire 0 and restores it, so the outer scratch ends clean.
pbp.specialized(q = 3, none = 0) {
  pbp.instance @main wires 3 family 0 {
    pbp.within scratch 1 {
      pbp.apply x 3 ctrl(0, 1)
    } apply {
      pbp.within {
        pbp.apply x 0 ctrl(3)
      } apply {
        pbp.apply h 2 ctrl(0) {note = "kept"}
      } {outer}
      pbp.apply gphase("pi/2")
    }
  }
}

// CHECK:      pbp.specialized(q = 3, none = 0) {
// CHECK-NEXT:   pbp.instance @main wires 3 family 0 {
// CHECK-NEXT:     pbp.within scratch 1 {
// CHECK-NEXT:       pbp.apply x 3 ctrl(0, 1)
// CHECK-NEXT:     } apply {
// CHECK-NEXT:       pbp.within {
// CHECK-NEXT:         pbp.apply x 0 ctrl(3)
// CHECK-NEXT:       } apply {
// CHECK-NEXT:         pbp.apply h 2 ctrl(0) attributes {note = "kept"}
// CHECK-NEXT:       } attributes {outer}
// CHECK-NEXT:       pbp.apply gphase("pi/2")
// CHECK-NEXT:     }
// CHECK-NEXT:   }
// CHECK-NEXT: }
