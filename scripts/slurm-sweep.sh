#!/usr/bin/env bash
# Submits a sweep as a Slurm job array, and a job that then merges the shards into DIR.
# Submit it again to resume, for instance after a time limit.
#
# usage: scripts/slurm-sweep.sh FILE.toml DIR SHARDS [OPTION FOR sbatch...]
#
# Each shard uses the cores of its task, so pass --cpus-per-task. Set OLL if `oll` is not on the nodes' PATH.
# The merge job gets only the options that say where and for whom a job runs, and its time and memory.
set -euo pipefail
# Before bash 4.4 an empty array counts as unset, so each is expanded only if it has anything.

# Slurm runs this same file for both kinds of job.
case ${1:-} in
--shard)
  # At the time limit, wait while the sweep saves its runs.
  trap : TERM
  status=0
  "${OLL:-oll}" sweep "$2" --out "$3/shards/$SLURM_ARRAY_TASK_ID" --shard "$SLURM_ARRAY_TASK_ID/$4" \
    --jobs "${SLURM_CPUS_PER_TASK:-1}" || status=$?
  ((status != 2)) || touch "$3/logs/refused"
  exit "$status"
  ;;
--merge)
  if [[ -e $2/logs/refused ]]; then
    echo "A shard refused its input, so nothing is merged. See $2/logs." >&2
    exit 2
  fi
  folders=()
  for ((shard = 0; shard < $3; shard++)); do
    [[ -d $2/shards/$shard ]] && folders+=("$2/shards/$shard")
  done
  exec "${OLL:-oll}" merge ${folders[@]+"${folders[@]}"} --out "$2"
  ;;
esac

if [[ $# -lt 3 || ! $3 =~ ^[1-9][0-9]*$ ]]; then
  echo 'usage: slurm-sweep.sh FILE.toml DIR SHARDS [OPTION...], with SHARDS 1 or more' >&2
  exit 2
fi
grid=$1 out=$2 shards=$3
shift 3

short='-[ApqMCDt]'
long='--(account|partition|qos|clusters?|constraint|chdir|time|mem|mem-per-cpu|reservation|export|wckey|comment|mail-user|mail-type)'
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

# The jobs take a relative DIR from the folder that they run in.
(cd "$workdir" && mkdir -p "$out/logs" && rm -f "$out/logs/refused")
array=$(sbatch --parsable --job-name oll-sweep --array "0-$((shards - 1))" --output "$out/logs/shard-%a.log" "$@" \
  "$0" --shard "$grid" "$out" "$shards")
merge=$(sbatch --parsable --job-name oll-merge --dependency "afterany:${array%%;*}" --output "$out/logs/merge.log" \
  ${shared[@]+"${shared[@]}"} "$0" --merge "$out" "$shards")
echo "Job array $array runs the shards, and job $merge merges them into $out."
