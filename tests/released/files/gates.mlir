// Every gate of the first release that has a matrix.
qgate.circuit @gates(q[%a, %b, %c, %d], r[%e]) {
  qgate.gate h %a
  qgate.gate x %b
  qgate.gate y %c ctrl(%a)
  qgate.gate z %d ctrl(not %a, %b)
  qgate.gate s %e
  qgate.gate sdg %a
  qgate.gate t %b
  qgate.gate tdg %c
  qgate.gate ph("pi/2**2000") %b ctrl(%a)
  qgate.gate rx("3*pi/8 - 1/10") %c ctrl(not %a, %b)
  qgate.gate ry("1/4") %d
  qgate.gate rz("2*pi") %e ctrl(%d)
  qgate.gate swap %a, %b ctrl(not %c)
  qgate.gate gphase("-pi/4")
  %flag = qgate.alloc
  %and = qgate.compute x %flag ctrl(%a, not %b)
  %exchange = qgate.compute swap %c, %d ctrl(%flag)
  qgate.gate h %e ctrl(%c)
  qgate.uncompute %exchange
  qgate.uncompute %and
  qgate.release %flag
}
