// RUN: pbp-opt %s --split-input-file -p pbp-outline | filecheck %s
// RUN: pbp-opt %s --split-input-file -p pbp-outline --print-op-generic | xdsl-opt --split-input-file | filecheck %s

// HoistWithin, and OutlineRound on the wires with the scratch.
pbp.specialized(q = 2) {
  pbp.instance @main wires 2 family 0 {
    pbp.repeat 5 {
      pbp.within scratch 1 { pbp.apply x 2 ctrl(0) } apply { pbp.apply h 1 ctrl(2) }
    }
  }
}
// CHECK:      pbp.instance @"main/round" wires 3 family 0 {
// CHECK-NEXT:   pbp.apply h 1 ctrl(2)
// CHECK:      pbp.within scratch 1 {
// CHECK-NEXT:   pbp.apply x 2 ctrl(0)
// CHECK-NEXT: } apply {
// CHECK-NEXT:   pbp.repeat 5 {
// CHECK-NEXT:     pbp.enter @"main/round" <0:3>

// -----
// GroupRounds, but not of samples.
pbp.specialized(q = 2) {
  pbp.instance @f wires 1 family 0 { pbp.apply t 0 }
  pbp.instance @main wires 2 family 1 {
    pbp.repeat 131 { pbp.enter @f <1:2> }
    pbp.repeat 131 sampled { pbp.enter @f <0:1> }
  }
}
// CHECK:      pbp.instance @"f/+2" wires 1 family 0 {
// CHECK-NEXT:   pbp.enter @f <0:1>
// CHECK-NEXT:   pbp.enter @f <0:1>
// CHECK:      pbp.repeat 65 {
// CHECK-NEXT:   pbp.enter @"f/+2" <1:2>
// CHECK:      pbp.repeat 1 {
// CHECK-NEXT:   pbp.enter @f <1:2>
// CHECK:      pbp.repeat 131 sampled {
// CHECK-NEXT:   pbp.enter @f <0:1>

// -----
// ShareKeptCall lets equal loops in two arms merge.
pbp.specialized(q = 2) {
  pbp.instance @f wires 1 family 0 { pbp.apply t 0 }
  pbp.instance @main wires 2 family 1 {
    pbp.branch 0 case "0" {
      pbp.repeat 9 { pbp.enter @f <1:2> }
    } case "1" {
      pbp.apply h 1
      pbp.repeat 9 { pbp.enter @f <1:2> }
    }
  }
}
// CHECK:      pbp.instance @"f/*9" wires 1 family 0 {
// CHECK-NEXT:   pbp.repeat 9 {
// CHECK:      case "0" {
// CHECK-NEXT:   pbp.enter @"f/*9" <1:2>
// CHECK:        pbp.apply h 1
// CHECK-NEXT:   pbp.enter @"f/*9" <1:2>
