#!/usr/bin/env bash
# Fuzzes each parser, starting from the project's own sample files. It needs `cargo install cargo-fuzz`.
#
# usage: fuzz/run.sh [SECONDS PER TARGET] [TARGET...]
set -euo pipefail
cd "$(dirname "$0")"
seconds=${1:-180}
targets=("${@:2}")
((${#targets[@]})) || targets=(values replay workload settings results program)

saved=../tests/fixtures/format-1
mkdir -p corpus/{values,replay,workload,settings,results,program}
cp ../workloads/*.toml ../examples/typing.toml corpus/workload
cp ../configs/{front,quick}.toml "$saved"/{run,sweep}.toml corpus/settings
head -n 5 "$saved/run.csv" | tee corpus/replay/ranks >corpus/results/trace
head -n 3 "$saved/sweep/runs.csv" >corpus/results/runs
head -n 4 "$saved/sweep/summary.csv" >corpus/results/summary
printf '%s' '{"startContent":"ab","endContent":"aé","txns":[{"patches":[[1,1,"é"]]}]}' | tee corpus/replay/editing | gzip >corpus/replay/packed
printf '%s\n' 'Title' 'op;price;key' 'insert;"1.234,5";31.01.2000' 'delete;1234,5;Jan 31 2000' >corpus/replay/keys
printf '%s\n' '{"op":"insert","key":1e3,"price":"x"}' >corpus/replay/lines
printf '%s\n' '[{"op":"insert","rank":0,"len":3},{"op":"delete","rank":1}]' >corpus/replay/array
for file in ../tests/fixtures/odd-files/*; do
  # The Parquet library's panics are caught in the product, but end a fuzzer.
  [[ $file == *.parquet ]] || cp "$file" corpus/replay
done
printf '%s\n' 001 '0 3 1 9' '2 1' '' >corpus/program/single
printf '%s\n' 100 'slots=8 0 3 1 6' 'slots=32 2 1 3 0 1 20' >corpus/program/batch
index=0
for value in '2^4..2^9' 1,234.5e-3 2.5e5 100k 0.07 'log^1.5' 1/4 '(1.200,50 €)' '[31/Jan/2015:01:00:00 +0000]' '2015-01-01T01:00:00.5+02:00' 'Sat, 31 Jan 2015 1:00 PM' $'%d/%m/%y %H %z %s\n01/02/03 04 +0500 6'; do
  printf '%s' "$value" >"corpus/values/$index"
  index=$((index + 1))
done

# No parser reaches the project's unsafe code, so no sanitizer is needed.
for target in "${targets[@]}"; do
  cargo fuzz run --sanitizer none --debug-assertions "$target" -- -max_total_time="$seconds" -max_len=2048 -timeout=10 -close_fd_mask=2
done
