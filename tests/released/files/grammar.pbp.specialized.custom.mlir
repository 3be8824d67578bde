builtin.module {
  pbp.specialized(q = 4, std = 1) {
    pbp.instance @"for[2,3](2,1)" wires 3 family 3 {
      pbp.branch 0, 1 case "00" {
        pbp.apply ph("pi/2 + 1/4") 2
      } case "01" {
      } case "11" {
        pbp.apply ry("-pi") 2
      }
    }
    pbp.instance @"for[1,-3](2,1)" wires 3 family 3 {
      pbp.branch 0, 1 case "00" {
        pbp.apply ph("pi + 1/4") 2
      } case "01" {
      } case "11" {
        pbp.apply ry("pi") 2
      }
    }
    pbp.instance @"for[1,13](4,1)" wires 5 family 3 {
      pbp.branch 0, 1 case "00" {
        pbp.apply ph("pi + 1/4") 4
      } case "01" {
        pbp.enter @"for[2,3](2,1)" <2:5>
      } case "11" {
        pbp.apply ry("-13*pi/3") 4
        pbp.enter @"for[1,-3](2,1)" <2:5>
      }
    }
    pbp.instance @"phase(1)" wires 1 family 2 {
      pbp.apply t 0
    }
    pbp.instance @"phase(2)" wires 2 family 2 {
      pbp.enter @"phase(1)" <0:1>
      pbp.enter @"phase(1)" <1:2>
      pbp.apply x 1 ctrl(0)
    }
    pbp.instance @"phase(3)" wires 3 family 2 {
      pbp.enter @"phase(2)" <0:2>
      pbp.enter @"phase(1)" <2:3>
      pbp.apply x 2 ctrl(0)
    }
    pbp.instance @"within[1](4,1)" wires 5 family 1 {
      pbp.apply swap 0, 4
    }
    pbp.instance @"within[2](2,1)" wires 3 family 1 {
      pbp.apply sdg 1
      pbp.apply ph("pi/4") 2 ctrl(0)
    }
    pbp.instance @"uncall(4)" wires 4 family 0 {
      pbp.branch 0, 1 case "01" {
        pbp.apply ry("1/10") 2
      } case "10" {
        pbp.apply rz("2*pi") 3
      }
    }
    pbp.instance @main wires 5 family 4 {
      pbp.apply h 0
      pbp.apply x 1
      pbp.apply x 2
      pbp.apply y 3
      pbp.apply z 4
      pbp.apply s 0
      pbp.apply tdg 1
      pbp.apply rx("pi/7") 2
      pbp.apply x 4 ctrl(0, 1)
      pbp.enter @"for[1,13](4,1)" <0:5>
      pbp.enter @"phase(3)" <1:4>
      pbp.enter @"within[1](4,1)" <0:5>
      pbp.enter @"within[2](2,1)" <1:3, 4:5>
      pbp.enter @"uncall(4)" <0:4>
    }
  }
}
