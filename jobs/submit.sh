#!/usr/bin/env bash
# Submits a job to Slurm for Makefile.cluster, whose variables arrive in the environment.
#
# Usage: jobs/submit.sh submit|submit-array|solve|status|resume
set -euo pipefail

here=$(cd -- "$(dirname -- "$0")" && pwd)
remembered=(ARGS EFCE ACCOUNT PARTITION NODES RANKS_PER_NODE CPUS PARTS TIME MEMORY GRACE REQUEUES
  LAUNCHER SBATCH_ARGS)

refuse() {
  echo "efce: $1" >&2
  exit 2
}

# The name by which the queue and `resume` know this job and folder.
name_job() {
  local stem place
  stem=$(basename -- "${JOB%.*}")
  place=$(realpath -m -- "$JOB" "${OUTPUT:-.}" | cksum)
  name=efce-${stem//[^A-Za-z0-9_-]/_}-${place%% *}
  record=runs/.submitted/$name
}

remember() {
  local variable
  mkdir -p "${record%/*}"
  for variable in target "${remembered[@]}"; do
    printf '%s=%s\0' "$variable" "${!variable:-}"
  done >"$record"
}

# Sets those of the named variables that have no value to what they were at the last submission.
recall() {
  local line variable
  while IFS= read -rd '' line; do
    variable=${line%%=*}
    if [[ " $* " == *" $variable "* && -z ${!variable:-} ]]; then
      printf -v "$variable" %s "${line#*=}"
    fi
  done <"$record"
}

find_efce() {
  local candidates=("${BUILD:-$here/../build-cluster}/efce")
  [[ $here != */share/efce/jobs ]] || candidates+=("${here%/share/efce/jobs}/bin/efce")
  candidates+=("${PREFIX:-$HOME/.local}/bin/efce" efce)
  [[ -z ${EFCE:-} ]] || candidates=("$EFCE")
  for efce in "${candidates[@]}"; do
    efce=$(command -v -- "$efce") && efce=$(realpath -s -- "$efce") && return
  done
  refuse "there is no program ${EFCE:-efce}: make the target build, or set EFCE"
}

check_settings() {
  local variable
  for variable in NODES RANKS_PER_NODE CPUS PARTS GRACE; do
    [[ ${!variable:-1} =~ ^[1-9][0-9]*$ ]] || refuse "$variable must be a whole number above 0"
  done
  [[ ${REQUEUES:-0} =~ ^(0|[1-9][0-9]*)$ ]] || refuse "REQUEUES must be a whole number"
  [[ ${ARGS:-} != *--fresh* ]] ||
    refuse "--fresh would discard the work at every requeue: remove the run folder instead"
  [[ ${ARGS:-} != *--output* && ${ARGS:-} != *output=* ]] ||
    refuse "name the run folder with OUTPUT, not in ARGS"
  [[ $PWD != *[%\\]* ]] ||
    refuse "Slurm cannot write its log below a folder with % or \\ in its name: $PWD"
}

# Runs the job's command on the login node, whose few cores are no concern, with these flags.
try_here() {
  "$efce" "$stage" "${job[@]}" --quiet "$@" 2> >(grep -v 'warning: rank . has' >&2)
}

# Runs efce's quick checks, and sees that the job can be shared in the way that is asked for.
check_job() {
  local answer code=0
  answer=$(try_here --preflight --json) || code=$?
  is_sweep=
  # A sweep goes ahead if any of its runs can start. A task of an array takes a joint run whole.
  [[ ! $answer =~ \"sweep\":\ *\{ || $answer != *'"joint":'* ]] || is_sweep=yes
  ((code == 0)) || [[ -n $is_sweep ]] || exit "$code"
  if [[ $answer =~ \"joint\":\ *true ]]; then
    [[ $target != submit-array || -n $is_sweep ]] ||
      refuse "a joint run cannot be a job array, as its ranks advance in step: make submit"
  elif [[ $target == solve ]] && ((${NODES:-1} * ${RANKS_PER_NODE:-1} > 1)); then
    refuse "a solve is one process unless it is joint: give it CPUS, or set subgames.joint"
  fi
}

# Sets `memory` to a quarter more than the dry run's highest peak, and room for MPI, for each of $1 ranks.
suggest_memory() {
  local forecast peak code=4 limits=()
  [[ ${ARGS:-} == *--threads* ]] || limits+=(--threads "${CPUS:-1}")
  [[ $target == submit-array ]] || limits+=(--ranks $((${NODES:-1} * $1)))
  # The login node's own memory must not limit the forecast.
  [[ ${ARGS:-} == *--max-memory* ]] || limits+=(--max-memory 1000T)
  forecast=$(try_here --dry-run --json "${limits[@]}") || code=$?
  peak=$(sed -n 's/.*"peak_bytes": *\([0-9]*\).*/\1/p' <<<"$forecast" | sort -n | tail -n 1)
  [[ -n $peak ]] || exit "$code"
  memory=$(($1 * (peak * 5 / 4 / 2 ** 20 + 256)))M
  echo "Asking for $memory of memory, from a dry run. MEMORY overrides it."
}

# Usage: enqueue SBATCH_OPTION... -- EFCE_ARGUMENT...     Sets `id`.
enqueue() {
  local options=(--parsable --job-name="$name" --export=ALL --time="${TIME:-1:00:00}"
    --cpus-per-task="${CPUS:-1}" ${memory:+--mem="$memory"} --signal="B:USR1@${GRACE:-120}"
    ${ACCOUNT:+--account="$ACCOUNT"} ${PARTITION:+--partition="$PARTITION"})
  local more
  read -ra more <<<"${SBATCH_ARGS:-}"
  while [[ $1 != -- ]]; do
    options+=("$1")
    shift
  done
  shift
  id=$(LAUNCHER=${LAUNCHER:-} REQUEUES=${REQUEUES:-} PARTS=${PARTS:-} \
    sbatch "${options[@]}" "${more[@]}" "$here/efce.sbatch" "$efce" "$@") || return
  id=${id%%;*}
  echo "Submitted $1 as job $id."
}

submit_mpi_job() {
  enqueue --nodes="${NODES:-1}" --ntasks-per-node="${RANKS_PER_NODE:-1}" \
    --ntasks=$((${NODES:-1} * ${RANKS_PER_NODE:-1})) -- "$stage" "${job[@]}"
}

# The aggregator follows the array however that ends, so that its log says what is missing. So does
# the array follow a sweep's preparation, which fails if that of any one run does.
submit_array() {
  local alone=(--nodes=1 --ntasks=1 --kill-on-invalid-dep=yes) chain=() after=afterok
  [[ -z $is_sweep ]] || after=afterany
  enqueue "${alone[@]}" -- prepare "${job[@]}"
  chain+=("$id")
  if enqueue "${alone[@]}" --dependency="$after:$id" --array="0-$((${PARTS:-8} - 1))" \
    --output=efce-%A_%a.out -- refine "$folder"; then
    chain+=("$id")
    enqueue "${alone[@]}" --dependency="afterany:$id" -- aggregate "$folder" && return
  fi
  scancel "${chain[@]}"
  refuse "Slurm refused part of the chain, so the rest is cancelled"
}

submit() {
  local queued ranks=1
  stage=run
  [[ $target != solve ]] || stage=solve
  check_settings
  queued=$(squeue --noheader --me --name="$name" --format=%F | sort -u | xargs)
  [[ -z $queued ]] || refuse "this job is in the queue already: wait for it, or scancel $queued"
  read -ra job <<<"${ARGS:-}"
  job=("$JOB" ${OUTPUT:+--output "$OUTPUT"} "${job[@]}")
  [[ $target == submit-array ]] || ranks=${RANKS_PER_NODE:-1}
  check_job
  memory=${MEMORY:-}
  if [[ $memory == none || " ${SBATCH_ARGS:-}" =~ \ --mem(-per-[cg]pu)?[=\ ] ]]; then
    memory=
  elif [[ -z $memory ]]; then
    suggest_memory "$ranks"
  fi
  if [[ $target == submit-array ]]; then submit_array; else submit_mpi_job; fi
  remember
  echo "The logs are efce-*.out in this folder."
}

# efce warns if the folder holds something else than the job with its --set options.
show_status() {
  local queue words i answer code=0 status=("$efce" status "$folder" --job "$JOB")
  read -ra words <<<"${ARGS:-}"
  for i in "${!words[@]}"; do
    [[ ${words[i]} != --set=* ]] || status+=("${words[i]}")
    [[ ${words[i]} != --set ]] || status+=(--set "${words[i + 1]:-}")
  done
  queue=$(squeue --me --name="$name" --format='%.14i %.11T %.11M %.11l %.6D  %R')
  if [[ $queue != *$'\n'* ]]; then
    echo "Nothing is in the queue."
    "${status[@]}"
    return
  fi
  echo "$queue"
  answer=$("${status[@]}" 2>&1) || code=$?
  if ((code > 1)); then echo "The job is not prepared yet."; else echo "$answer"; fi
  ((code != 1))
}

[[ -n ${JOB:-} ]] || refuse "name the job file, as in JOB=job.yaml"
[[ -f $JOB ]] || refuse "there is no job file $JOB"
[[ -n ${OUTPUT:-} || $JOB == *.yaml || $JOB == *.yml ]] ||
  refuse "set OUTPUT, or give the job file a name that ends in .yaml"
command -v sbatch >/dev/null || refuse "there is no sbatch: this needs a Slurm login node"
[[ $JOB != -* ]] || JOB=./$JOB
[[ ${OUTPUT:-} != -* ]] || OUTPUT=./$OUTPUT
# To efce, a job file stands for the run folder that it names.
folder=${OUTPUT:-$JOB}
name_job

target=
case ${1:-} in
  submit | submit-array | solve) target=$1 ;;
  resume)
    [[ -f $record ]] || refuse "this JOB and OUTPUT were never submitted from this folder"
    recall target "${remembered[@]}"
    ;;
  status) [[ ! -f $record ]] || recall EFCE ARGS ;;
  *) refuse "usage: submit.sh submit|submit-array|solve|status|resume" ;;
esac
find_efce
if [[ -n $target ]]; then submit; else show_status; fi
