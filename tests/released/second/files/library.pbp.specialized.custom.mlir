builtin.module {
  pbp.specialized(q = 4, r = 1) {
    pbp.instance @"std._rotations(1)" wires 1 family 12 {
      pbp.apply h 0 loc("pbp_tools/libraries/std.pbp":10:3)
    } loc("pbp_tools/libraries/std.pbp":9:6)
    pbp.instance @"std._rotations(2)" wires 2 family 12 {
      pbp.apply h 0 loc("pbp_tools/libraries/std.pbp":10:3)
      pbp.apply ph("pi/2") 0 ctrl(1) loc("pbp_tools/libraries/std.pbp":11:21)
      pbp.enter @"std._rotations(1)" <1:2> loc("pbp_tools/libraries/std.pbp":12:3)
    } loc("pbp_tools/libraries/std.pbp":9:6)
    pbp.instance @"std._rotations(3)" wires 3 family 12 {
      pbp.apply h 0 loc("pbp_tools/libraries/std.pbp":10:3)
      pbp.apply ph("pi/2") 0 ctrl(1) loc("pbp_tools/libraries/std.pbp":11:21)
      pbp.apply ph("pi/4") 0 ctrl(2) loc("pbp_tools/libraries/std.pbp":11:21)
      pbp.enter @"std._rotations(2)" <1:3> loc("pbp_tools/libraries/std.pbp":12:3)
    } loc("pbp_tools/libraries/std.pbp":9:6)
    pbp.instance @"std._rotations(4)" wires 4 family 12 {
      pbp.apply h 0 loc("pbp_tools/libraries/std.pbp":10:3)
      pbp.apply ph("pi/2") 0 ctrl(1) loc("pbp_tools/libraries/std.pbp":11:21)
      pbp.apply ph("pi/4") 0 ctrl(2) loc("pbp_tools/libraries/std.pbp":11:21)
      pbp.apply ph("pi/8") 0 ctrl(3) loc("pbp_tools/libraries/std.pbp":11:21)
      pbp.enter @"std._rotations(3)" <1:4> loc("pbp_tools/libraries/std.pbp":12:3)
    } loc("pbp_tools/libraries/std.pbp":9:6)
    pbp.instance @"std.qft(4)" wires 4 family 13 {
      pbp.enter @"std._rotations(4)" <0:4> loc("pbp_tools/libraries/std.pbp":6:3)
      pbp.apply swap 0, 3 loc("pbp_tools/libraries/std.pbp":7:25)
      pbp.apply swap 1, 2 loc("pbp_tools/libraries/std.pbp":7:25)
    } loc("pbp_tools/libraries/std.pbp":5:6)
    pbp.instance @"std._add_rest[0](1,1)" wires 2 family 10 {
    } loc("pbp_tools/libraries/std.pbp":26:6)
    pbp.instance @"std._add_rest[1](1,1)" wires 2 family 10 {
    } loc("pbp_tools/libraries/std.pbp":26:6)
    pbp.instance @"std._add[0](1,1)" wires 2 family 10 {
      pbp.branch 0, 1 case "00" {
        pbp.enter @"std._add_rest[0](1,1)" <0:2> loc("pbp_tools/libraries/std.pbp":19:11)
      } case "01" {
        pbp.enter @"std._add_rest[0](1,1)" <0:2> loc("pbp_tools/libraries/std.pbp":20:15)
      } case "10" {
        pbp.enter @"std._add_rest[0](1,1)" <0:2> loc("pbp_tools/libraries/std.pbp":20:15)
      } case "11" {
        pbp.enter @"std._add_rest[1](1,1)" <0:2> loc("pbp_tools/libraries/std.pbp":21:11)
      } loc("pbp_tools/libraries/std.pbp":18:3)
      pbp.apply x 1 ctrl(0) loc("pbp_tools/libraries/std.pbp":23:3)
    } loc("pbp_tools/libraries/std.pbp":17:6)
    pbp.instance @"std._add_rest[0](2,2)" wires 4 family 10 {
      pbp.enter @"std._add[0](1,1)" <0:1, 2:3> loc("pbp_tools/libraries/std.pbp":27:21)
    } loc("pbp_tools/libraries/std.pbp":26:6)
    pbp.instance @"std._add[1](1,1)" wires 2 family 10 {
      pbp.branch 0, 1 case "00" {
        pbp.enter @"std._add_rest[0](1,1)" <0:2> loc("pbp_tools/libraries/std.pbp":19:11)
      } case "01" {
        pbp.enter @"std._add_rest[1](1,1)" <0:2> loc("pbp_tools/libraries/std.pbp":20:15)
      } case "10" {
        pbp.enter @"std._add_rest[1](1,1)" <0:2> loc("pbp_tools/libraries/std.pbp":20:15)
      } case "11" {
        pbp.enter @"std._add_rest[1](1,1)" <0:2> loc("pbp_tools/libraries/std.pbp":21:11)
      } loc("pbp_tools/libraries/std.pbp":18:3)
      pbp.apply x 1 ctrl(0) loc("pbp_tools/libraries/std.pbp":23:3)
      pbp.apply x 1 loc("pbp_tools/libraries/std.pbp":24:23)
    } loc("pbp_tools/libraries/std.pbp":17:6)
    pbp.instance @"std._add_rest[1](2,2)" wires 4 family 10 {
      pbp.enter @"std._add[1](1,1)" <0:1, 2:3> loc("pbp_tools/libraries/std.pbp":27:21)
    } loc("pbp_tools/libraries/std.pbp":26:6)
    pbp.instance @"std._add[0](2,2)" wires 4 family 10 {
      pbp.branch 1, 3 case "00" {
        pbp.enter @"std._add_rest[0](2,2)" <0:4> loc("pbp_tools/libraries/std.pbp":19:11)
      } case "01" {
        pbp.enter @"std._add_rest[0](2,2)" <0:4> loc("pbp_tools/libraries/std.pbp":20:15)
      } case "10" {
        pbp.enter @"std._add_rest[0](2,2)" <0:4> loc("pbp_tools/libraries/std.pbp":20:15)
      } case "11" {
        pbp.enter @"std._add_rest[1](2,2)" <0:4> loc("pbp_tools/libraries/std.pbp":21:11)
      } loc("pbp_tools/libraries/std.pbp":18:3)
      pbp.apply x 3 ctrl(1) loc("pbp_tools/libraries/std.pbp":23:3)
    } loc("pbp_tools/libraries/std.pbp":17:6)
    pbp.instance @"std.add(2,2)" wires 4 family 11 {
      pbp.enter @"std._add[0](2,2)" <0:4> loc("pbp_tools/libraries/std.pbp":16:18)
    } loc("pbp_tools/libraries/std.pbp":16:6)
    pbp.instance @"std.add_const[0](1)^-1" wires 1 family 9 {
    } loc("pbp_tools/libraries/std.pbp":32:6)
    pbp.instance @"std.add_const[1](1)^-1" wires 1 family 9 {
      pbp.apply x 0 loc("pbp_tools/libraries/std.pbp":39:23)
      pbp.branch 0 case "0" {
      } case "1" {
      } loc("pbp_tools/libraries/std.pbp":35:5)
    } loc("pbp_tools/libraries/std.pbp":32:6)
    pbp.instance @"std.add_const[1](2)^-1" wires 2 family 9 {
      pbp.apply x 1 loc("pbp_tools/libraries/std.pbp":39:23)
      pbp.branch 1 case "0" {
        pbp.enter @"std.add_const[0](1)^-1" <0:1> loc("pbp_tools/libraries/std.pbp":36:12)
      } case "1" {
        pbp.enter @"std.add_const[1](1)^-1" <0:1> loc("pbp_tools/libraries/std.pbp":37:12)
      } loc("pbp_tools/libraries/std.pbp":35:5)
    } loc("pbp_tools/libraries/std.pbp":32:6)
    pbp.instance @"std.add_const[2](3)^-1" wires 3 family 9 {
      pbp.branch 2 case "0" {
        pbp.enter @"std.add_const[1](2)^-1" <0:2> loc("pbp_tools/libraries/std.pbp":36:12)
      } case "1" {
        pbp.enter @"std.add_const[1](2)^-1" <0:2> loc("pbp_tools/libraries/std.pbp":37:12)
      } loc("pbp_tools/libraries/std.pbp":35:5)
    } loc("pbp_tools/libraries/std.pbp":32:6)
    pbp.instance @"std.add_const[2](2)^-1" wires 2 family 9 {
      pbp.branch 1 case "0" {
        pbp.enter @"std.add_const[1](1)^-1" <0:1> loc("pbp_tools/libraries/std.pbp":36:12)
      } case "1" {
        pbp.enter @"std.add_const[1](1)^-1" <0:1> loc("pbp_tools/libraries/std.pbp":37:12)
      } loc("pbp_tools/libraries/std.pbp":35:5)
    } loc("pbp_tools/libraries/std.pbp":32:6)
    pbp.instance @"std.add_const[3](3)^-1" wires 3 family 9 {
      pbp.apply x 2 loc("pbp_tools/libraries/std.pbp":39:23)
      pbp.branch 2 case "0" {
        pbp.enter @"std.add_const[1](2)^-1" <0:2> loc("pbp_tools/libraries/std.pbp":36:12)
      } case "1" {
        pbp.enter @"std.add_const[2](2)^-1" <0:2> loc("pbp_tools/libraries/std.pbp":37:12)
      } loc("pbp_tools/libraries/std.pbp":35:5)
    } loc("pbp_tools/libraries/std.pbp":32:6)
    pbp.instance @"std.add_const[5](4)^-1" wires 4 family 9 {
      pbp.apply x 3 loc("pbp_tools/libraries/std.pbp":39:23)
      pbp.branch 3 case "0" {
        pbp.enter @"std.add_const[2](3)^-1" <0:3> loc("pbp_tools/libraries/std.pbp":36:12)
      } case "1" {
        pbp.enter @"std.add_const[3](3)^-1" <0:3> loc("pbp_tools/libraries/std.pbp":37:12)
      } loc("pbp_tools/libraries/std.pbp":35:5)
    } loc("pbp_tools/libraries/std.pbp":32:6)
    pbp.instance @"std._less_rest[0](1,1,1)" wires 3 family 7 {
    } loc("pbp_tools/libraries/std.pbp":57:6)
    pbp.instance @"std._less_rest[1](1,1,1)" wires 3 family 7 {
      pbp.apply x 2 loc("pbp_tools/libraries/std.pbp":59:29)
    } loc("pbp_tools/libraries/std.pbp":57:6)
    pbp.instance @"std._less[0](1,1,1)" wires 3 family 7 {
      pbp.branch 0, 1 case "00" {
        pbp.enter @"std._less_rest[0](1,1,1)" <0:3> loc("pbp_tools/libraries/std.pbp":52:15)
      } case "01" {
        pbp.enter @"std._less_rest[1](1,1,1)" <0:3> loc("pbp_tools/libraries/std.pbp":53:11)
      } case "10" {
        pbp.enter @"std._less_rest[0](1,1,1)" <0:3> loc("pbp_tools/libraries/std.pbp":54:11)
      } case "11" {
        pbp.enter @"std._less_rest[0](1,1,1)" <0:3> loc("pbp_tools/libraries/std.pbp":52:15)
      } loc("pbp_tools/libraries/std.pbp":51:3)
    } loc("pbp_tools/libraries/std.pbp":50:6)
    pbp.instance @"std._less_rest[0](2,2,1)" wires 5 family 7 {
      pbp.enter @"std._less[0](1,1,1)" <0:1, 2:3, 4:5> loc("pbp_tools/libraries/std.pbp":58:21)
    } loc("pbp_tools/libraries/std.pbp":57:6)
    pbp.instance @"std._less[1](1,1,1)" wires 3 family 7 {
      pbp.branch 0, 1 case "00" {
        pbp.enter @"std._less_rest[1](1,1,1)" <0:3> loc("pbp_tools/libraries/std.pbp":52:15)
      } case "01" {
        pbp.enter @"std._less_rest[1](1,1,1)" <0:3> loc("pbp_tools/libraries/std.pbp":53:11)
      } case "10" {
        pbp.enter @"std._less_rest[0](1,1,1)" <0:3> loc("pbp_tools/libraries/std.pbp":54:11)
      } case "11" {
        pbp.enter @"std._less_rest[1](1,1,1)" <0:3> loc("pbp_tools/libraries/std.pbp":52:15)
      } loc("pbp_tools/libraries/std.pbp":51:3)
    } loc("pbp_tools/libraries/std.pbp":50:6)
    pbp.instance @"std._less_rest[1](2,2,1)" wires 5 family 7 {
      pbp.enter @"std._less[1](1,1,1)" <0:1, 2:3, 4:5> loc("pbp_tools/libraries/std.pbp":58:21)
    } loc("pbp_tools/libraries/std.pbp":57:6)
    pbp.instance @"std._less[0](2,2,1)" wires 5 family 7 {
      pbp.branch 1, 3 case "00" {
        pbp.enter @"std._less_rest[0](2,2,1)" <0:5> loc("pbp_tools/libraries/std.pbp":52:15)
      } case "01" {
        pbp.enter @"std._less_rest[1](2,2,1)" <0:5> loc("pbp_tools/libraries/std.pbp":53:11)
      } case "10" {
        pbp.enter @"std._less_rest[0](2,2,1)" <0:5> loc("pbp_tools/libraries/std.pbp":54:11)
      } case "11" {
        pbp.enter @"std._less_rest[0](2,2,1)" <0:5> loc("pbp_tools/libraries/std.pbp":52:15)
      } loc("pbp_tools/libraries/std.pbp":51:3)
    } loc("pbp_tools/libraries/std.pbp":50:6)
    pbp.instance @"std.less(2,2,1)" wires 5 family 8 {
      pbp.enter @"std._less[0](2,2,1)" <0:5> loc("pbp_tools/libraries/std.pbp":47:10)
    } loc("pbp_tools/libraries/std.pbp":44:6)
    pbp.instance @"std.less_const[0](1,1)" wires 2 family 6 {
    } loc("pbp_tools/libraries/std.pbp":63:6)
    pbp.instance @"std.less_const[2](2,1)" wires 3 family 6 {
      pbp.branch 0 case "0" {
        pbp.apply x 2 loc("pbp_tools/libraries/std.pbp":69:14)
      } case "1" {
        pbp.enter @"std.less_const[0](1,1)" <1:3> loc("pbp_tools/libraries/std.pbp":70:14)
      } loc("pbp_tools/libraries/std.pbp":68:7)
    } loc("pbp_tools/libraries/std.pbp":63:6)
    pbp.instance @"std.less_const[6](3,1)" wires 4 family 6 {
      pbp.branch 0 case "0" {
        pbp.apply x 3 loc("pbp_tools/libraries/std.pbp":69:14)
      } case "1" {
        pbp.enter @"std.less_const[2](2,1)" <1:4> loc("pbp_tools/libraries/std.pbp":70:14)
      } loc("pbp_tools/libraries/std.pbp":68:7)
    } loc("pbp_tools/libraries/std.pbp":63:6)
    pbp.instance @"std.less_const[6](4,1)" wires 5 family 6 {
      pbp.branch 0 case "0" {
        pbp.enter @"std.less_const[6](3,1)" <1:5> loc("pbp_tools/libraries/std.pbp":66:61)
      } loc("pbp_tools/libraries/std.pbp":66:40)
    } loc("pbp_tools/libraries/std.pbp":63:6)
    pbp.instance @"std.equal(1,1,1)" wires 3 family 5 {
      pbp.branch 0, 1 case "00" {
        pbp.apply x 2 loc("pbp_tools/libraries/std.pbp":82:35)
      } case "11" {
        pbp.apply x 2 loc("pbp_tools/libraries/std.pbp":82:35)
      } loc("pbp_tools/libraries/std.pbp":81:5)
    } loc("pbp_tools/libraries/std.pbp":77:6)
    pbp.instance @"std.lookup[table1](2,2)" wires 4 family 4 {
      pbp.branch 0, 1 case "00" {
        pbp.apply x 2 loc("pbp_tools/libraries/std.pbp":97:65)
      } case "10" {
        pbp.apply x 2 loc("pbp_tools/libraries/std.pbp":97:65)
        pbp.apply x 3 loc("pbp_tools/libraries/std.pbp":97:65)
      } loc("pbp_tools/libraries/std.pbp":93:7)
    } loc("pbp_tools/libraries/std.pbp":88:6)
    pbp.instance @"std.weight(3,1)" wires 4 family 3 {
      pbp.apply x 3 ctrl(0) loc("pbp_tools/libraries/std.pbp":106:39)
      pbp.apply x 3 ctrl(1) loc("pbp_tools/libraries/std.pbp":106:39)
      pbp.apply x 3 ctrl(2) loc("pbp_tools/libraries/std.pbp":106:39)
    } loc("pbp_tools/libraries/std.pbp":105:6)
    pbp.instance @"std._negate_zero(1)" wires 1 family 0 {
      pbp.branch 0 case "0" {
        pbp.apply gphase("pi") loc("pbp_tools/libraries/std.pbp":155:42)
      } loc("pbp_tools/libraries/std.pbp":155:3)
    } loc("pbp_tools/libraries/std.pbp":154:6)
    pbp.instance @"std._negate_zero(2)" wires 2 family 0 {
      pbp.branch 0 case "0" {
        pbp.enter @"std._negate_zero(1)" <1:2> loc("pbp_tools/libraries/std.pbp":155:62)
      } loc("pbp_tools/libraries/std.pbp":155:3)
    } loc("pbp_tools/libraries/std.pbp":154:6)
    pbp.instance @"std._negate_zero(3)" wires 3 family 0 {
      pbp.branch 0 case "0" {
        pbp.enter @"std._negate_zero(2)" <1:3> loc("pbp_tools/libraries/std.pbp":155:62)
      } loc("pbp_tools/libraries/std.pbp":155:3)
    } loc("pbp_tools/libraries/std.pbp":154:6)
    pbp.instance @"std._negate_zero(4)" wires 4 family 0 {
      pbp.branch 0 case "0" {
        pbp.enter @"std._negate_zero(3)" <1:4> loc("pbp_tools/libraries/std.pbp":155:62)
      } loc("pbp_tools/libraries/std.pbp":155:3)
    } loc("pbp_tools/libraries/std.pbp":154:6)
    pbp.instance @"std.reflect(4)" wires 4 family 1 {
      pbp.within {
        pbp.apply h 0 loc("pbp_tools/libraries/std.pbp":152:12)
        pbp.apply h 1 loc("pbp_tools/libraries/std.pbp":152:12)
        pbp.apply h 2 loc("pbp_tools/libraries/std.pbp":152:12)
        pbp.apply h 3 loc("pbp_tools/libraries/std.pbp":152:12)
      } apply {
        pbp.apply gphase("pi") loc("pbp_tools/libraries/std.pbp":152:30)
        pbp.enter @"std._negate_zero(4)" <0:4> loc("pbp_tools/libraries/std.pbp":152:41)
      } loc("pbp_tools/libraries/std.pbp":152:3)
    } loc("pbp_tools/libraries/std.pbp":151:6)
    pbp.instance @main wires 5 family 14 {
      pbp.enter @"std.qft(4)" <0:4> loc("library.pbp":4:1)
      pbp.enter @"std.add(2,2)" <0:4> loc("library.pbp":5:1)
      pbp.enter @"std.add_const[5](4)^-1" <0:4> loc("library.pbp":6:1)
      pbp.enter @"std.less(2,2,1)" <0:5> loc("library.pbp":7:1)
      pbp.enter @"std.less_const[6](4,1)" <0:5> loc("library.pbp":8:1)
      pbp.enter @"std.equal(1,1,1)" <0:1, 3:5> loc("library.pbp":9:1)
      pbp.enter @"std.lookup[table1](2,2)" <0:4> loc("library.pbp":10:1)
      pbp.enter @"std.weight(3,1)" <0:3, 4:5> loc("library.pbp":11:1)
      pbp.enter @"std.reflect(4)" <0:4> loc("library.pbp":12:1)
    } loc("library.pbp":3:1)
  } loc("library.pbp":3:1)
} loc(unknown)

