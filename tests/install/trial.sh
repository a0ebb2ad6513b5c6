#!/usr/bin/env bash
# trial.sh STEP [ROUTE]
# What scripts/test_routes does with an installed rwne. It needs nothing that a minimal Debian lacks.
set -euo pipefail
exchange=$(dirname "$(readlink -f "$0")")
cd "$(mktemp -d)"

fail() {
  echo "$*" >&2
  exit 1
}

lacks_compilers() {
  if command -v cc c++ gcc g++ clang; then fail "There is a compiler here."; fi
}

# Whole lists in the order of their names, so that rounding cannot move a line.
write_answers() {
  rwne recommend "$1" --all --top 10000 | sort >recommended.tsv
  rwne similar "$1" --all --among all --top 10000 | sort >similar.tsv
  rwne export "$1" --output vectors.csv
}

asks_without_libtorch() {
  LD_DEBUG=libs rwne recommend run --all --top 1 >/dev/null 2>loaded.txt
  grep --quiet 'calling init: .*/librwne.so' loaded.txt
  if grep -E 'calling init: .*/lib(torch|arrow)' loaded.txt; then fail "A question should load none of these."; fi
}

serve_one_request() {
  local customer item server response tries
  read -r customer item _ < <(rwne recommend run --all --top 1 | sed -n 2p)
  coproc rwne serve run --port 0 2>&1
  server=$COPROC_PID
  for ((tries = 0; tries < 20; ++tries)); do
    read -r -t 60 response <&"${COPROC[0]}"
    [[ $response =~ 127.0.0.1:([0-9]+) ]] && break
  done
  exec 3<>"/dev/tcp/127.0.0.1/${BASH_REMATCH[1]}"
  printf 'GET /v1/recommend?node=%s&top=1 HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n' "$customer" >&3
  response=$(cat <&3)
  kill "$server"
  [[ $response == "HTTP/1.1 200"*"\"name\":\"$item\""* ]] || fail "The server should give $item to $customer: $response"
}

train_on_two_ranks() {
  local other
  export WORLD_SIZE=2 MASTER_ADDR=127.0.0.1 MASTER_PORT=$((20000 + RANDOM % 10000))
  RANK=1 rwne train "$@" &
  other=$!
  RANK=0 rwne train "$@"
  wait "$other"
}

first_run() {
  local orders=("$exchange/shop/orders.csv" --source customer --target product --time date --where 'quantity > 0')
  ((EUID != 0)) || fail "This should run as a plain user."
  rwne --version
  rwne train "${orders[@]}" --preset best --out run
  write_answers run
  asks_without_libtorch
  serve_one_request
  for format in parquet pt onnx; do rwne export run --output "vectors.$format"; done
  rwne similar vectors.parquet --all --top 10000 | sort | cmp - similar.tsv
  (train_on_two_ranks "${orders[@]}" --preset fast --out sharded)
  chmod -R a+rX .
  cp -R . "$exchange/$1"
}

from_python() {
  ~/venv/bin/python - <<'END'
import rwne

model = rwne.train([("ana", "ben"), ("cem", "dee")])
assert model.similar("ana", top=1)[0][0] == "ben"
model.export("vectors.parquet")
assert (rwne.load("vectors.parquet").vectors == model.vectors).all()
END
}

same_answers() {
  local file
  cp -R "$exchange/$1/run" run
  write_answers run 2>messages.txt
  cmp vectors.csv "$exchange/$1/vectors.csv"
  for file in recommended.tsv similar.tsv; do
    paste "$file" "$exchange/$1/$file" | awk -F '\t' '
      $1 != $4 || $2 != $5 || ($3 - $6) ^ 2 > 1e-8 { print "These differ: " $0; exit 1 }
      END { if (NR < 100) exit 1 }'
  done
  rwne resume run --set train.epochs="$(($(wc -l <run/metrics.jsonl) + 1))" >messages.txt 2>&1 || fail "$(<messages.txt)"
}

"$@"
