builtin.module {
  pbp.merging(q[%q0, %q1, %q2, %q3], r[%r0]) strategy "merge" permute "always" {
    qgate.gate h %q0 loc("additions.pbp":21:1)
    qgate.gate h %q1 loc("additions.pbp":21:1)
    qgate.gate ry("pi/6 + 7870407709982677/2**52") %q3 loc("additions.pbp":22:25)
    qgate.gate ry("pi/6 + 6572330451923927/2**52") %q1 loc("additions.pbp":22:25)
    qgate.gate rz("1/3") %q0 loc("additions.pbp":23:41)
    qgate.gate rz("4/3") %q2 loc("additions.pbp":23:41)
    qgate.gate ry("1") %r0 ctrl(not %q0, not %q1) loc("additions.pbp":24:18)
    qgate.gate ry("1/3") %r0 ctrl(not %q0, %q1) loc("additions.pbp":24:18)
    qgate.gate ry("2/3") %r0 ctrl(%q0, not %q1) loc("additions.pbp":24:18)
    qgate.gate ry("1") %r0 ctrl(%q0, %q1) loc("additions.pbp":24:18)
    pbp.batch {
      %job = pbp.job @main[7] on <0:5> loc(unknown)
    } loc(unknown)
  } instances {
    pbp.instance @"climb[5,table1](4)" wires 4 family 1 {
    } loc("additions.pbp":8:6)
    pbp.instance @"climb[4,table1](4)" wires 4 family 1 {
      pbp.apply ph("403842010663275/2**47") 3 loc("additions.pbp":10:5)
      pbp.enter @"climb[5,table1](4)" <0:4> loc("additions.pbp":11:5)
    } loc("additions.pbp":8:6)
    pbp.instance @"climb[3,table1](4)" wires 4 family 1 {
      pbp.apply ph("5297979566581465/2**52") 2 loc("additions.pbp":10:5)
      pbp.enter @"climb[4,table1](4)" <0:4> loc("additions.pbp":11:5)
    } loc("additions.pbp":8:6)
    pbp.instance @"climb[2,table1](4)" wires 4 family 1 {
      pbp.apply ph("-2414668797300881/2**53") 1 loc("additions.pbp":10:5)
      pbp.enter @"climb[3,table1](4)" <0:4> loc("additions.pbp":11:5)
    } loc("additions.pbp":8:6)
    pbp.instance @"climb[1,table1](4)" wires 4 family 1 {
      pbp.apply ph("pi/4 + 6560688574270603/2**54") 0 loc("additions.pbp":10:5)
      pbp.enter @"climb[2,table1](4)" <0:4> loc("additions.pbp":11:5)
    } loc("additions.pbp":8:6)
    pbp.instance @"climb[4,table2](3)^-1" wires 3 family 1 {
    } loc("additions.pbp":8:6)
    pbp.instance @"climb[3,table2](3)^-1" wires 3 family 1 {
      pbp.enter @"climb[4,table2](3)^-1" <0:3> loc("additions.pbp":11:5)
      pbp.apply ph("7418439376319053/2**53") 2 loc("additions.pbp":10:5)
    } loc("additions.pbp":8:6)
    pbp.instance @"climb[2,table2](3)^-1" wires 3 family 1 {
      pbp.enter @"climb[3,table2](3)^-1" <0:3> loc("additions.pbp":11:5)
      pbp.apply ph("5792368517828753/2**53") 1 loc("additions.pbp":10:5)
    } loc("additions.pbp":8:6)
    pbp.instance @"climb[3,table3](2)" wires 2 family 1 {
    } loc("additions.pbp":8:6)
    pbp.instance @"climb[2,table3](2)" wires 2 family 1 {
      pbp.apply ph("1256458083721975/2**49") 1 loc("additions.pbp":10:5)
      pbp.enter @"climb[3,table3](2)" <0:2> loc("additions.pbp":11:5)
    } loc("additions.pbp":8:6)
    pbp.instance @"climb[1,table3](2)" wires 2 family 1 {
      pbp.apply ph("pi/4 + 7783943914505797/2**53") 0 loc("additions.pbp":10:5)
      pbp.enter @"climb[2,table3](2)" <0:2> loc("additions.pbp":11:5)
    } loc("additions.pbp":8:6)
    pbp.instance @"parts._tilt[0.628318530718](1)" wires 1 family 2 {
      pbp.apply ry("pi/5") 0 loc("parts.pbp":3:20)
    } loc("parts.pbp":3:6)
    pbp.instance @"parts.tilt(1)" wires 1 family 3 {
      pbp.enter @"parts._tilt[0.628318530718](1)" <0:1> loc("parts.pbp":4:16)
    } loc("parts.pbp":4:6)
    pbp.instance @"mark(4,1)" wires 5 family 0 {
      pbp.within scratch 2 {
        pbp.apply x 5 ctrl(0, 1) loc("additions.pbp":15:17)
        pbp.branch 5, 2 case "10" {
          pbp.apply x 6 loc("additions.pbp":15:69)
        } loc("additions.pbp":15:39)
      } apply {
        pbp.branch 6 case "1" {
          pbp.apply rx("9/4") 4 loc("additions.pbp":16:32)
          pbp.apply gphase("2477470606492561/2**52") loc("additions.pbp":16:59)
        } loc("additions.pbp":16:11)
      } loc("additions.pbp":15:3)
    } loc("additions.pbp":14:6)
    pbp.instance @main wires 5 family 4 {
      pbp.apply h 0 loc("additions.pbp":21:1)
      pbp.apply h 1 loc("additions.pbp":21:1)
      pbp.apply ry("pi/6 + 7870407709982677/2**52") 3 loc("additions.pbp":22:25)
      pbp.apply ry("pi/6 + 6572330451923927/2**52") 1 loc("additions.pbp":22:25)
      pbp.apply rz("1/3") 0 loc("additions.pbp":23:41)
      pbp.apply rz("4/3") 2 loc("additions.pbp":23:41)
      pbp.branch 0, 1 case "00" {
        pbp.apply ry("1") 4 loc("additions.pbp":24:18)
      } case "01" {
        pbp.apply ry("1/3") 4 loc("additions.pbp":24:18)
      } case "10" {
        pbp.apply ry("2/3") 4 loc("additions.pbp":24:18)
      } case "11" {
        pbp.apply ry("1") 4 loc("additions.pbp":24:18)
      } loc("additions.pbp":24:1)
      pbp.branch 2, 3 case "00" {
        pbp.apply h 4 loc("additions.pbp":25:33)
      } case "01" {
        pbp.apply gphase("5") loc("additions.pbp":25:46)
      } case "10" {
        pbp.apply gphase("5") loc("additions.pbp":25:46)
      } case "11" {
        pbp.apply h 4 loc("additions.pbp":25:33)
      } loc("additions.pbp":25:1)
      pbp.enter @"climb[1,table1](4)" <0:4> loc("additions.pbp":26:19)
      pbp.enter @"climb[2,table2](3)^-1" <1:4> loc("additions.pbp":27:1)
      pbp.enter @"climb[1,table3](2)" <0:2> loc("additions.pbp":28:1)
      pbp.enter @"parts.tilt(1)" <2:3> loc("additions.pbp":29:1)
      pbp.enter @"mark(4,1)" <0:5> loc("additions.pbp":30:1)
      pbp.within {
        pbp.apply h 0 loc("additions.pbp":31:10)
        pbp.apply t 1 loc("additions.pbp":31:21)
      } apply {
        pbp.apply x 1 ctrl(0) loc("additions.pbp":31:42)
      } loc("additions.pbp":31:1)
    } loc("additions.pbp":18:1)
  } loc("additions.pbp":18:1)
} loc(unknown)

