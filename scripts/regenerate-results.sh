#!/usr/bin/env bash
# Makes everything under results/ again. It takes about an hour and a half on two cores; the sweeps resume if stopped.
#
# usage: scripts/regenerate-results.sh [DATA]
#
# DATA holds the real inputs that configs/real.toml names. Without it, results/real.csv stays as it is.
# Set OLL to use a binary that is already built.
set -euo pipefail

data=${1:+$(cd "$1" && pwd)}
cd "$(dirname "$0")/.."
root=$PWD
if [[ -z ${OLL:-} ]]; then
  cargo build --release --locked
  OLL=$root/target/release/oll
fi

sweep() {
  "$OLL" sweep "$root/configs/$1.toml" --out "$root/results/sweeps/$1"
  cp "$root/results/sweeps/$1/summary.csv" "$root/results/$1.csv"
}

if [[ -n $data ]]; then
  (cd "$data" && sweep real)
fi
for name in skiplist forecast epsilon headline; do
  sweep "$name"
done

"$OLL" plot results/headline.csv --out results/cost.svg
"$OLL" plot results/headline.csv --algorithm skiplist,skiplist-smooth,skiplist-drift --divide-by 'log*loglog' \
  --out results/cost-divided.svg
"$OLL" plot results/epsilon.csv --kind epsilon --out results/epsilon.svg

"$OLL" claims --max-n 2^21 --seeds 4 >results/sweeps/claims.txt
mv results/sweeps/claims.txt results/claims.txt
