// RUN: PBP_ROUNDTRIP
// RUN: PBP_GENERIC_ROUNDTRIP

pbp.merging @named(q[%q0, %q1, %q2, %q3]) strategy "per-family" permute "always" {
  %a = qgate.alloc
  %w = qgate.alloc
  %s = qgate.alloc
  %token = qgate.compute x %a ctrl(%q0, not %q1)
  %mark = pbp.mark
  pbp.batch moves <2:4> {
    %spare = pbp.undo spare {
      qgate.release %s
    }
    %rest = pbp.job @f[1, "1", 0] on <3:4, 2:3> ctrl(%q0, not %q1) attributes {kept}
    %call = pbp.job enter @f on <2:4> ctrl(not %q0)
    %undo = pbp.undo wires <7:8> = %w for %rest, %call {
      qgate.release %w
      qgate.uncompute %token
      qgate.release %a
    }
    %action = pbp.job @f[2, apply, 0] on <2:4, 7:8> ctrl(%a) for %undo
  }
  pbp.batch mirror %mark paired under %a {
    %compute = pbp.job @f[2, compute, 0] on <2:4, 7:8> ctrl(%a)
  }
} instances {
  pbp.instance @f wires 2 family 0 {
    pbp.apply h 0
    pbp.branch 0 case "1" {
      pbp.apply t 1
    }
    pbp.within scratch 1 {
      pbp.apply x 2 ctrl(0)
    } apply {
      pbp.apply z 2
    }
  }
}

// CHECK:      pbp.merging @named(q[%q0, %q1, %q2, %q3]) strategy "per-family" permute "always" {
// CHECK-NEXT:   %a = qgate.alloc
// CHECK-NEXT:   %w = qgate.alloc
// CHECK-NEXT:   %s = qgate.alloc
// CHECK-NEXT:   %token = qgate.compute x %a ctrl(%q0, not %q1)
// CHECK-NEXT:   %mark = pbp.mark
// CHECK-NEXT:   pbp.batch moves <2:4> {
// CHECK-NEXT:     %spare = pbp.undo spare {
// CHECK-NEXT:       qgate.release %s
// CHECK-NEXT:     }
// CHECK-NEXT:     %rest = pbp.job @f[1, "1", 0] on <3:4, 2:3> ctrl(%q0, not %q1) attributes {kept}
// CHECK-NEXT:     %call = pbp.job enter @f on <2:4> ctrl(not %q0)
// CHECK-NEXT:     %undo = pbp.undo wires <7:8> = %w for %rest, %call {
// CHECK-NEXT:       qgate.release %w
// CHECK-NEXT:       qgate.uncompute %token
// CHECK-NEXT:       qgate.release %a
// CHECK-NEXT:     }
// CHECK-NEXT:     %action = pbp.job @f[2, apply, 0] on <2:4, 7:8> ctrl(%a) for %undo
// CHECK-NEXT:   }
// CHECK-NEXT:   pbp.batch mirror %mark paired under %a {
// CHECK-NEXT:     %compute = pbp.job @f[2, compute, 0] on <2:4, 7:8> ctrl(%a)
// CHECK-NEXT:   }
// CHECK-NEXT: } instances {
// CHECK-NEXT:   pbp.instance @f wires 2 family 0 {
// CHECK-NEXT:     pbp.apply h 0
// CHECK-NEXT:     pbp.branch 0 case "1" {
// CHECK-NEXT:       pbp.apply t 1
// CHECK-NEXT:     }
// CHECK-NEXT:     pbp.within scratch 1 {
// CHECK-NEXT:       pbp.apply x 2 ctrl(0)
// CHECK-NEXT:     } apply {
// CHECK-NEXT:       pbp.apply z 2
// CHECK-NEXT:     }
// CHECK-NEXT:   }
// CHECK-NEXT: }
