builtin.module {
  pbp.specialized(q = 4, r = 1) {
    pbp.instance @"pow[2,3,5](4)" wires 4 family 5 {
      pbp.apply ry("3") 0 loc("own_names.pbp":6:24)
    } loc("own_names.pbp":6:6)
    pbp.instance @"gcd[2](4)" wires 4 family 4 {
      pbp.apply rx("3") 1 loc("own_names.pbp":7:20)
    } loc("own_names.pbp":7:6)
    pbp.instance @"select[table1](1,2)" wires 3 family 3 {
      pbp.branch 0 case "0" {
        pbp.apply ry("1") 1 loc("own_names.pbp":8:39)
        pbp.apply ry("1") 2 loc("own_names.pbp":8:39)
      } case "1" {
        pbp.apply ry("2") 1 loc("own_names.pbp":8:39)
        pbp.apply ry("2") 2 loc("own_names.pbp":8:39)
      } loc("own_names.pbp":8:24)
    } loc("own_names.pbp":8:6)
    pbp.instance @"require(4,1)" wires 5 family 2 {
      pbp.apply h 0 loc("own_names.pbp":9:35)
      pbp.apply h 1 loc("own_names.pbp":9:35)
      pbp.apply h 2 loc("own_names.pbp":9:35)
      pbp.apply h 3 loc("own_names.pbp":9:35)
      pbp.apply t 0 loc("own_names.pbp":9:49)
      pbp.apply x 4 ctrl(0) loc("own_names.pbp":9:66)
    } loc("own_names.pbp":9:6)
    pbp.instance @"amplify(4)^-1" wires 4 family 1 {
      pbp.apply h 1 loc("own_names.pbp":10:83)
      pbp.apply h 0 loc("own_names.pbp":10:83)
      pbp.apply sdg 3 loc("own_names.pbp":10:44)
      pbp.apply sdg 2 loc("own_names.pbp":10:44)
      pbp.apply sdg 1 loc("own_names.pbp":10:44)
    } loc("own_names.pbp":10:6)
    pbp.instance @"multiply(4)" wires 4 family 0 {
      pbp.apply h 0 loc("own_names.pbp":11:37)
      pbp.apply t 0 loc("own_names.pbp":11:54)
      pbp.apply t 1 loc("own_names.pbp":11:54)
    } loc("own_names.pbp":11:6)
    pbp.instance @"std.add_const[0](3)" wires 3 family 6 {
    } loc("pbp_tools/libraries/std.pbp":32:6)
    pbp.instance @"std._add_rest[0](1,4)" wires 5 family 7 {
      pbp.enter @"std.add_const[0](3)" <1:4> loc("pbp_tools/libraries/std.pbp":28:10)
    } loc("pbp_tools/libraries/std.pbp":26:6)
    pbp.instance @"std.add_const[0](2)" wires 2 family 6 {
    } loc("pbp_tools/libraries/std.pbp":32:6)
    pbp.instance @"std.add_const[0](1)" wires 1 family 6 {
    } loc("pbp_tools/libraries/std.pbp":32:6)
    pbp.instance @"std.add_const[1](1)" wires 1 family 6 {
      pbp.branch 0 case "0" {
      } case "1" {
      } loc("pbp_tools/libraries/std.pbp":35:5)
      pbp.apply x 0 loc("pbp_tools/libraries/std.pbp":39:23)
    } loc("pbp_tools/libraries/std.pbp":32:6)
    pbp.instance @"std.add_const[1](2)" wires 2 family 6 {
      pbp.branch 1 case "0" {
        pbp.enter @"std.add_const[0](1)" <0:1> loc("pbp_tools/libraries/std.pbp":36:12)
      } case "1" {
        pbp.enter @"std.add_const[1](1)" <0:1> loc("pbp_tools/libraries/std.pbp":37:12)
      } loc("pbp_tools/libraries/std.pbp":35:5)
      pbp.apply x 1 loc("pbp_tools/libraries/std.pbp":39:23)
    } loc("pbp_tools/libraries/std.pbp":32:6)
    pbp.instance @"std.add_const[1](3)" wires 3 family 6 {
      pbp.branch 2 case "0" {
        pbp.enter @"std.add_const[0](2)" <0:2> loc("pbp_tools/libraries/std.pbp":36:12)
      } case "1" {
        pbp.enter @"std.add_const[1](2)" <0:2> loc("pbp_tools/libraries/std.pbp":37:12)
      } loc("pbp_tools/libraries/std.pbp":35:5)
      pbp.apply x 2 loc("pbp_tools/libraries/std.pbp":39:23)
    } loc("pbp_tools/libraries/std.pbp":32:6)
    pbp.instance @"std._add_rest[1](1,4)" wires 5 family 7 {
      pbp.enter @"std.add_const[1](3)" <1:4> loc("pbp_tools/libraries/std.pbp":28:10)
    } loc("pbp_tools/libraries/std.pbp":26:6)
    pbp.instance @"std._add[0](1,4)" wires 5 family 7 {
      pbp.branch 0, 4 case "00" {
        pbp.enter @"std._add_rest[0](1,4)" <0:5> loc("pbp_tools/libraries/std.pbp":19:11)
      } case "01" {
        pbp.enter @"std._add_rest[0](1,4)" <0:5> loc("pbp_tools/libraries/std.pbp":20:15)
      } case "10" {
        pbp.enter @"std._add_rest[0](1,4)" <0:5> loc("pbp_tools/libraries/std.pbp":20:15)
      } case "11" {
        pbp.enter @"std._add_rest[1](1,4)" <0:5> loc("pbp_tools/libraries/std.pbp":21:11)
      } loc("pbp_tools/libraries/std.pbp":18:3)
      pbp.apply x 4 ctrl(0) loc("pbp_tools/libraries/std.pbp":23:3)
    } loc("pbp_tools/libraries/std.pbp":17:6)
    pbp.instance @"std.add(1,4)" wires 5 family 8 {
      pbp.enter @"std._add[0](1,4)" <0:5> loc("pbp_tools/libraries/std.pbp":16:18)
    } loc("pbp_tools/libraries/std.pbp":16:6)
    pbp.instance @main wires 5 family 9 {
      pbp.enter @"pow[2,3,5](4)" <0:4> loc("own_names.pbp":13:1)
      pbp.enter @"gcd[2](4)" <0:4> loc("own_names.pbp":14:1)
      pbp.enter @"select[table1](1,2)" <4:5, 0:2> loc("own_names.pbp":15:1)
      pbp.enter @"require(4,1)" <0:5> loc("own_names.pbp":16:1)
      pbp.enter @"amplify(4)^-1" <0:4> loc("own_names.pbp":17:1)
      pbp.enter @"multiply(4)" <0:4> loc("own_names.pbp":18:1)
      pbp.enter @"std.add(1,4)" <4:5, 0:4> loc("own_names.pbp":19:1)
    } loc("own_names.pbp":12:1)
  } loc("own_names.pbp":12:1)
} loc(unknown)

