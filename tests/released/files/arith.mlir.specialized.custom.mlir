builtin.module attributes {note = 0 : i32} {
  pbp.specialized @"by hand"(q = 4, "\C3\A9 r" = 1) {
    pbp.instance @"f[1](2,1)" wires 3 family 0 {
      pbp.apply rz("-pi/4 + 1/2") 1 ctrl(not 2) attributes {note = 3 : i32} loc("arith.mlir":25:5)
      pbp.apply ph("pi/2**2000") 1 attributes {note = 4 : i32} loc("arith.mlir":26:5)
      pbp.apply h 0 ctrl(1) attributes {note = 5 : i32} loc("arith.mlir":47:7)
      pbp.branch 0 attributes {note = 6 : i32} loc("arith.mlir":48:7)
    } attributes {note = 2 : i32} loc("arith.mlir":3:3)
    pbp.instance @"f[1](3,1)" wires 4 family 0 {
      pbp.apply rz("-3*pi/16 + 1/2") 2 ctrl(not 3) attributes {note = 8 : i32} loc("arith.mlir":25:5)
      pbp.apply ph("pi/2**2000") 2 attributes {note = 9 : i32} loc("arith.mlir":26:5)
      pbp.branch 0 case "0" {
        pbp.enter @"f[1](2,1)" <1:4> attributes {note = 11 : i32} loc("arith.mlir":37:9)
      } case "1" {
        pbp.apply swap 1, 2 ctrl(3) attributes {note = 12 : i32} loc("arith.mlir":39:9)
        pbp.enter @"f[1](2,1)" <1:4> attributes {note = 13 : i32} loc("arith.mlir":40:9)
      } attributes {note = 10 : i32} loc("arith.mlir":36:7)
    } attributes {note = 7 : i32} loc("arith.mlir":3:3)
    pbp.instance @"f[1](4,1)" wires 5 family 0 {
      pbp.apply rz("-pi/8 + 1/2") 3 ctrl(not 4) attributes {note = 15 : i32} loc("arith.mlir":25:5)
      pbp.apply ph("pi/2**2000") 3 attributes {note = 16 : i32} loc("arith.mlir":26:5)
      pbp.branch 0 case "0" {
        pbp.enter @"f[1](3,1)" <1:5> attributes {note = 18 : i32} loc("arith.mlir":37:9)
      } case "1" {
        pbp.apply swap 1, 3 ctrl(4) attributes {note = 19 : i32} loc("arith.mlir":39:9)
        pbp.enter @"f[1](3,1)" <1:5> attributes {note = 20 : i32} loc("arith.mlir":40:9)
      } attributes {note = 17 : i32} loc("arith.mlir":36:7)
    } attributes {note = 14 : i32} loc("arith.mlir":3:3)
    pbp.instance @main wires 5 family 1 {
      pbp.enter @"f[1](4,1)" <0:5> attributes {note = 22 : i32} loc("arith.mlir":53:5)
    } attributes {note = 21 : i32} loc("arith.mlir":51:3)
  } attributes {note = 1 : i32} loc("arith.mlir":2:1)
} loc(unknown)
