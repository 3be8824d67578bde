builtin.module attributes {note = 0 : i32} {
  pbp.specialized(q = 2) {
    pbp.instance @main wires 2 family 0 {
      pbp.apply opaque("U") 0 attributes {note = 3 : i32} loc("opaque.pbp":1:4)
      pbp.branch 0 case "0" {
        pbp.apply opaque("V\C3\A9") 1 attributes {note = 5 : i32} loc("opaque.pbp":1:38)
      } attributes {note = 4 : i32} loc("opaque.pbp":1:17)
    } attributes {note = 2 : i32} loc("opaque.pbp":1:1)
  } attributes {note = 1 : i32} loc("opaque.pbp":1:1)
} loc(unknown)
