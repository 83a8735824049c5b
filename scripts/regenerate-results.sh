#!/usr/bin/env bash
# Makes everything under results/ again. It takes about two hours on two cores; the sweeps resume if stopped.
#
# usage: scripts/regenerate-results.sh [DATA]
#
# DATA holds the real inputs. Without it, the results that are made from them stay as they are.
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
  (cd "$data" && for name in real streams growing batches space; do sweep "$name"; done)
  "$OLL" plot results/space.csv --x space --algorithm 'hindsight,pma keep=0,apma keep=0' --out results/space.svg
fi
OLL=$OLL python3 scripts/search_worst.py
for name in skiplist forecast epsilon shrinking steered steady learned headline paced blocks levels; do
  sweep "$name"
done

"$OLL" plot results/headline.csv --height 440 --out results/cost.svg
"$OLL" plot results/headline.csv --algorithm skiplist,skiplist-smooth,skiplist-drift,skiplist-steered --divide-by 'log*loglog' \
  --out results/cost-divided.svg
"$OLL" plot results/steered.csv --divide-by 'log*loglog' --out results/steered.svg
"$OLL" plot results/shrinking.csv --out results/shrinking.svg
"$OLL" plot results/epsilon.csv --kind epsilon --out results/epsilon.svg
"$OLL" plot results/sweeps/levels --kind levels --out results/levels.svg \
  --color 'skiplist carry=0 kappa=4=#e69f00' --color 'skiplist carry=0 kappa=64=#d55e00' \
  --color 'skiplist carry=1 kappa=4=#56b4e9' --color 'skiplist carry=1 kappa=64=#0072b2'
"$OLL" explain --out results/sweeps/explain.html
python3 scripts/explain_picture.py results/sweeps/explain.html results/explain.png ||
  echo "results/explain.png stays as it is." >&2

"$OLL" claims --max-n 2^20 --seeds 4 >results/sweeps/claims.txt
mv results/sweeps/claims.txt results/claims.txt
"$OLL" claims --claim 21 --param carry=0 --workload middle,random --max-n 2^16 --seeds 16 >results/claims-loss.txt
