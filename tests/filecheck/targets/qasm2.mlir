// RUN: pbp-opt %s -t qasm2 | filecheck %s

// Only gates of the original qelib1.inc appear.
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

// CHECK:      OPENQASM 2.0;
// CHECK-NEXT: include "qelib1.inc";
// CHECK-NEXT: qreg q[3];
// CHECK-NEXT: h q[0];
// CHECK-NEXT: cx q[0], q[1];
// CHECK-NEXT: ccx q[0], q[1], q[2];
// CHECK-NEXT: cu1(pi/2) q[0], q[1];
// CHECK-NEXT: x q[0];
// CHECK-NEXT: ry(0.25) q[2];
// CHECK-NEXT: cx q[0], q[2];
// CHECK-NEXT: ry(-0.25) q[2];
// CHECK-NEXT: cx q[0], q[2];
// CHECK-NEXT: x q[0];
// CHECK-NEXT: cx q[1], q[0];
// CHECK-NEXT: cx q[0], q[1];
// CHECK-NEXT: cx q[1], q[0];
// CHECK-NEXT: u1(1.0e-30) q[0];
// CHECK-NEXT: rz(-3*pi/4) q[1];
// CHECK-NEXT: // gphase(pi/8): OpenQASM 2 has no global phase
