builtin.module {
  qgate.circuit(q[%q0, %q1, %q2, %q3], std[%std0]) {
    qgate.gate h %q0
    qgate.gate x %q1
    qgate.gate x %q2
    qgate.gate y %q3
    qgate.gate z %std0
    qgate.gate s %q0
    qgate.gate rx("pi/7") %q2
    qgate.gate x %std0 ctrl(%q0, %q1)
    qgate.gate ph("pi + 1/4") %std0 ctrl(not %q0, not %q1)
    %0 = qgate.alloc
    %1 = qgate.compute x %0 ctrl(not %q0, %q1)
    qgate.gate ph("pi/2 + 1/4") %std0 ctrl(%0, not %q2, not %q3)
    qgate.gate ry("-pi") %std0 ctrl(%0, %q2, %q3)
    qgate.uncompute %1
    qgate.gate ry("-13*pi/3") %std0 ctrl(%q0, %q1)
    %2 = qgate.compute x %0 ctrl(%q0, %q1)
    qgate.gate ph("pi + 1/4") %std0 ctrl(%0, not %q2, not %q3)
    qgate.gate ry("pi") %std0 ctrl(%0, %q2, %q3)
    qgate.uncompute %2
    qgate.release %0
    qgate.gate t %q2
    qgate.gate x %q2 ctrl(%q1)
    qgate.gate t %q3
    qgate.gate x %q3 ctrl(%q1)
    qgate.gate sdg %q2
    qgate.gate ph("pi/4") %q0 ctrl(%q1)
    qgate.gate ry("1/10") %q2 ctrl(not %std0, %q1)
    qgate.gate rz("2*pi") %q3 ctrl(%std0, not %q1)
    qgate.gate swap %q0, %std0
  }
}
