#!/usr/bin/env bash
# Submits a sweep as a Slurm job array whose shards all write into DIR, and a job that then merges their runs into
# its tables. Submit it again to resume, for instance after a time limit, with any number of shards.
#
# usage: scripts/slurm-sweep.sh FILE.toml DIR SHARDS [OPTION FOR sbatch...]
#
# Each shard uses the cores that its task was given. OLL_SHARD_MEMORY is its memory, such as 8G, if Slurm does not limit that.
# OLL_MERGE_OPTIONS are the merge job's options, such as '-p short -t 10'. Without it, that job gets those of the array
# that say where and for whom a job runs, and its time, memory and GPUs.
# Set OLL if `oll` is not on the nodes' PATH.
set -euo pipefail
# Before bash 4.4 an empty array counts as unset, so each is expanded only if it has anything.

# Slurm runs this same file for both kinds of job.
case ${1:-} in
--shard)
  # At the time limit, wait while the sweep saves its runs.
  trap : TERM
  status=0
  "${OLL:-oll}" sweep "$2" --out "$3" --shard "$SLURM_ARRAY_TASK_ID/$4" \
    --jobs "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}" --memory "${OLL_SHARD_MEMORY:-100%}" || status=$?
  ((status != 2)) || touch "$3/logs/refused"
  exit "$status"
  ;;
--merge)
  if [[ -e $2/logs/refused ]]; then
    echo "A shard refused its input, so nothing is merged. See $2/logs." >&2
    exit 2
  fi
  # This reads the grid as it is now, so a task that never started shows as missing runs.
  exec "${OLL:-oll}" sweep "$(<"$2/logs/grid")" --out "$2" --collect
  ;;
esac

if [[ $# -lt 3 || ! $3 =~ ^[1-9][0-9]*$ ]]; then
  echo 'usage: slurm-sweep.sh FILE.toml DIR SHARDS [OPTION...], with SHARDS 1 or more' >&2
  exit 2
fi
grid=$1 out=$2 shards=$3
shift 3

short='-[ApqMCDtG]'
long='--(account|partition|qos|clusters?|constraint|chdir|time|mem|mem-per-cpu|gres|gpus|gpus-per-node|reservation|export|wckey|comment|mail-user|mail-type)'
shared=() is_value='' workdir=. previous=''
for option; do
  case $previous:$option in
  -D:* | --chdir:*) workdir=$option ;;
  *:--chdir=*) workdir=${option#*=} ;;
  *:-D?*) workdir=${option#-D} ;;
  esac
  previous=$option
  if [[ -n $is_value || $option =~ ^($short.+|$long=.*)$ ]]; then
    shared+=("$option") is_value=
  elif [[ $option =~ ^($short|$long)$ ]]; then
    shared+=("$option") is_value=yes
  fi
done
if [[ -n ${OLL_MERGE_OPTIONS+set} ]]; then
  read -r -a shared <<<"$OLL_MERGE_OPTIONS"
  [[ $workdir == . ]] || shared+=(--chdir "$workdir")
fi

# The jobs take a relative DIR from the folder that they run in.
(
  cd "$workdir"
  mkdir -p "$out/logs"
  rm -f "$out/logs/refused"
  printf '%s' "$grid" >"$out/logs/grid"
  # A shard that had a folder of its own may have left runs there.
  for runs in "$out"/shards/*/runs "$out"/shards/*/traces; do
    [[ ! -d $runs ]] || { cp -R "$runs" "$out" && rm -r "$runs"; }
  done
)
array=$(sbatch --parsable --job-name oll-sweep --array "0-$((shards - 1))" --output "$out/logs/shard-%a.log" "$@" \
  "$0" --shard "$grid" "$out" "$shards")

# Of several clusters, Slurm has chosen one, and a dependency holds only there.
if [[ $array == *\;* ]]; then
  options=(${shared[@]+"${shared[@]}"}) shared=() is_value=''
  for option in ${options[@]+"${options[@]}"}; do
    if [[ $option =~ ^(-M|--clusters?)$ ]]; then
      is_value=yes
    elif [[ -n $is_value || $option =~ ^(-M|--clusters?=) ]]; then
      is_value=
    else
      shared+=("$option")
    fi
  done
  shared+=("--clusters=${array#*;}")
fi
merge=$(sbatch --parsable --job-name oll-merge --dependency "afterany:${array%%;*}" --output "$out/logs/merge.log" \
  ${shared[@]+"${shared[@]}"} "$0" --merge "$out" "$shards")
echo "Job array $array runs the shards, and job $merge merges them into $out."
