// RUN: pbp-opt %s --split-input-file -t qasm3 | filecheck %s

// Modifiers appear only where no standard name fits.
qgate.circuit(q[%a, %b, %c]) {
  qgate.gate h %a
  qgate.gate x %b ctrl(%a)
  qgate.gate x %c ctrl(%a, %b)
  qgate.gate s %b ctrl(%a)
  qgate.gate ry("0.5") %c ctrl(not %a)
  qgate.gate swap %a, %b
  qgate.gate ph("1e-30") %a
  qgate.gate rz("-3*pi/4") %b
  qgate.gate gphase("pi/8")
}

// CHECK:      OPENQASM 3.0;
// CHECK-NEXT: include "stdgates.inc";
// CHECK-NEXT: qubit[3] q;
// CHECK-NEXT: h q[0];
// CHECK-NEXT: cx q[0], q[1];
// CHECK-NEXT: ccx q[0], q[1], q[2];
// CHECK-NEXT: cp(pi/2) q[0], q[1];
// CHECK-NEXT: negctrl @ ry(0.5) q[0], q[2];
// CHECK-NEXT: swap q[0], q[1];
// CHECK-NEXT: p(1.0e-30) q[0];
// CHECK-NEXT: rz(-3*pi/4) q[1];
// CHECK-NEXT: gphase(pi/8);

// -----

// Names that readers refuse are changed.
qgate.circuit(x[%a], Q[%b], x_[%c], "a; b"[%d], ancilla[%e]) {
  %f = qgate.alloc
  qgate.gate z %f ctrl(%a, %b, %c, %d, %e)
  qgate.release %f
}

// CHECK:      OPENQASM 3.0;
// CHECK-NEXT: include "stdgates.inc";
// CHECK-NEXT: qubit[1] x_1;
// CHECK-NEXT: qubit[1] r_Q;
// CHECK-NEXT: qubit[1] x_;
// CHECK-NEXT: qubit[1] a__b;
// CHECK-NEXT: qubit[1] ancilla;
// CHECK-NEXT: qubit[1] ancilla_;
// CHECK-NEXT: ctrl(5) @ z x_1[0], r_Q[0], x_[0], a__b[0], ancilla[0], ancilla_[0];
