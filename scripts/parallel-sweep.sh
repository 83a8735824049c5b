#!/usr/bin/env bash
# Runs a sweep's shards with GNU parallel, all into DIR. Run it again to resume, with any number of shards.
#
# usage: scripts/parallel-sweep.sh FILE.toml DIR SHARDS [OPTION FOR parallel...]
#
# OLL_SHARD_MEMORY is the memory of each shard, such as 8G or 25%. Without it, each gets an even part: by this machine's
# cores, or by --jobs if that is given once as a plain number. With any other --jobs, all shards are taken to run at once.
# For several machines that share this folder, add `--sshlogin one,two --workdir .`.
# Set OLL if `oll` is not on the PATH.
set -euo pipefail
if [[ $# -lt 3 || ! $3 =~ ^[1-9][0-9]*$ ]]; then
  echo 'usage: parallel-sweep.sh FILE.toml DIR SHARDS [OPTION...], with SHARDS 1 or more' >&2
  exit 2
fi
grid=$1 out=$2 shards=$3
shift 3
oll=${OLL:-oll}

# Any option that could set the jobs counts. GNU parallel also takes the start of a long option for the whole.
mentions=0 is_dry=''
for option; do
  if [[ $option =~ ^(-[[:alnum:]]*[jPJ]|--jobs?($|=)|--max-?p|--profile) ]]; then
    mentions=$((mentions + 1))
  elif [[ $option == --dr* ]]; then
    is_dry=yes
  fi
done
if ((mentions == 0)) && [[ -z ${PARALLEL:-} ]]; then
  at_once=$(getconf _NPROCESSORS_ONLN)
elif ((mentions == 1)) && [[ " $* " =~ \ (-j|-P|--jobs|--max-procs)[\ =]?([0-9]+)\  ]]; then
  at_once=$((10#${BASH_REMATCH[2]}))
else
  at_once=$shards
fi
((at_once > 0 && at_once <= shards)) || at_once=$shards
memory=${OLL_SHARD_MEMORY:-$(printf '%d.%02d%%' $((100 / at_once)) $((10000 / at_once % 100)))}

# A shard that fails notes its status. A 1 is a failed run, which must not keep the rest from being collected.
failures=$out/shards/failures
run_shards() {
  # shellcheck disable=SC2016 # The inner shell expands these.
  seq 0 $((shards - 1)) |
    parallel --quote "$@" sh -c '"$@" || (echo $? >>"$0"; exit 1)' "$failures" \
      "$oll" sweep "$grid" --out "$out" --shard "{}/$shards" --jobs 1 --memory "$memory"
}
if [[ -n $is_dry ]]; then
  run_shards "$@"
  exit
fi

mkdir -p "$out/shards"
: >"$failures"
# A shard that had a folder of its own may have left runs there.
for runs in "$out"/shards/*/runs "$out"/shards/*/traces; do
  [[ ! -d $runs ]] || { cp -R "$runs" "$out" && rm -r "$runs"; }
done
if ! run_shards "$@" && [[ $(sort -u "$failures") != 1 ]]; then
  echo 'A shard could not start or was stopped, so nothing is merged.' >&2
  exit 2
fi
# This reads the grid as it is now, so a shard that was skipped, as by --resume, shows as missing runs.
exec "$oll" sweep "$grid" --out "$out" --collect
