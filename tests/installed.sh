#!/usr/bin/env bash
# Installs the committed tree from a git URL and from a wheel, and uses it outside the checkout.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cp "$root/examples/pairs.mlir" .
echo ':: q[1] *= H; CNOT(q[1], q[2])' > mine.pbp
echo 'use std; param data; :: define a d; :: call lookup[data](a, d);' > rom.pbp
printf 'value\n3\n1\n' > table.csv

try() {
  env/bin/pbp-opt --pbp-compile pairs.mlir | grep qgate.circuit
  env/bin/pbp-opt --pbp-compile=n=2 mine.pbp -t qasm3 | grep -Fx 'cx q[0], q[1];'
  env/bin/xdsl-opt mine.pbp -p 'pbp-compile{n=2}' -t pbp-qasm3 | grep -Fx 'h q[0];'
  env/bin/pbp verify pairs.mlir
  env/bin/pbp run rom.pbp -D data=@table.csv --input 1,00 | grep '^1,01 '
}

"${PYTHON:-python3}" -m venv env
env/bin/pip install -q "git+file://$root"
try
env/bin/pip uninstall -qy pbp-dialect
env/bin/pip wheel -q --no-deps -w wheels "$root"
env/bin/pip install -q wheels/*.whl
try
