#!/usr/bin/env bash
# Submits a job to Slurm for Makefile.cluster, whose variables arrive in the environment.
#
# Usage: jobs/submit.sh submit|submit-array|solve|status|resume
set -euo pipefail

here=$(cd -- "$(dirname -- "$0")" && pwd)
remembered=(ARGS EFCE ACCOUNT PARTITION NODES RANKS_PER_NODE CPUS PARTS TIME MEMORY GRACE REQUEUES
  LAUNCHER SBATCH_ARGS)
# shellcheck source=/dev/null # Only for forget_enclosing_step.
source "$here/efce.sbatch"

refuse() {
  echo "efce: $1" >&2
  exit 2
}

# Keeps the job from which this script may be called out of the checks here and out of the new job.
# What a site or a user sets for all jobs, such as SLURM_CONF or SBATCH_ACCOUNT, stays.
clean_environment() {
  forget_enclosing_step
  if [[ -n ${SLURM_JOB_ID:-} ]]; then
    unset "${!SLURM_JOB@}" "${!SLURM_NTASKS@}" "${!SLURM_CPUS_@}" "${!SLURM_MEM_@}" \
      "${!SLURM_GPU@}" "${!SLURM_HET_@}" "${!SLURM_TRES_@}" "${!SBATCH_MEM_BIND@}" \
      SLURM_{NPROCS,NNODES,NODELIST,TASKS_PER_NODE,THREADS_PER_CORE,DISTRIBUTION,DIST_PLANESIZE} \
      SLURM_{OVERCOMMIT,EXPORT_ENV} SBATCH_ARRAY_INX
  fi
  # The settings of squeue and scancel would hide jobs from them.
  unset "${!SLURM_ARRAY_@}" SLURM_RESTART_COUNT "${!SQUEUE_@}" "${!SCANCEL_@}"
  # The new job must not hand this submission's settings to one that it submits in turn.
  export -n JOB OUTPUT "${remembered[@]}"
}

# Usage: split ARRAY TEXT     Splits at spaces and line breaks.
split() { read -rd '' -a "$1" <<<"$2" || true; }

# Sorts ARGS into `overrides`, which are the --set options, and the other `flags`.
read_args() {
  local words i
  split words "${ARGS:-}"
  overrides=() flags=()
  for ((i = 0; i < ${#words[@]}; i++)); do
    case ${words[i]} in
      --set=*) overrides+=("${words[i]}") ;;
      --set) overrides+=("${words[@]:i++:2}") ;;
      *) flags+=("${words[i]}") ;;
    esac
  done
}

# Sorts SBATCH_ARGS into the indices of an `array`, if it has any, and the other `sbatch_options`.
read_sbatch_args() {
  local words i
  split words "${SBATCH_ARGS:-}"
  [[ $target != submit-array ]] || unset SBATCH_ARRAY_INX
  array=${SBATCH_ARRAY_INX:-} sbatch_options=()
  for ((i = 0; i < ${#words[@]}; i++)); do
    case ${words[i]} in
      -a | --array) array=${words[++i]:-} ;;
      --array=*) array=${words[i]#*=} ;;
      -a*) array=${words[i]#-a} ;;
      *) sbatch_options+=("${words[i]}") ;;
    esac
  done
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
  local variable flag
  for variable in NODES RANKS_PER_NODE CPUS PARTS GRACE; do
    [[ ${!variable:-1} =~ ^[1-9][0-9]*$ ]] || refuse "$variable must be a whole number above 0"
  done
  [[ ${REQUEUES:-0} =~ ^(0|[1-9][0-9]*)$ ]] || refuse "REQUEUES must be a whole number"
  [[ ${ARGS:-} != *--fresh* ]] ||
    refuse "--fresh would discard the work at every requeue: remove the run folder instead"
  [[ ${ARGS:-} != *--output* && ${ARGS:-} != *output=* ]] ||
    refuse "name the run folder with OUTPUT, not in ARGS"
  for flag in "${flags[@]}"; do
    case ${flag%%=*} in
      --dry-run | --preflight | --help | -h)
        refuse "with $flag the job would do no work: give it to efce itself, not in ARGS"
        ;;
      --part)
        [[ $target != submit-array && -z $array ]] ||
          refuse "an array gives each task its own --part: take it out of ARGS"
        ;;
    esac
  done
  [[ -n ${PARTS:-} || $array != *[,:]* ]] ||
    refuse "the indices $array do not tell the number of parts: give a plain range, or set PARTS"
  [[ $PWD != *[%\\]* ]] ||
    refuse "Slurm cannot write its log below a folder with % or \\ in its name: $PWD"
}

# Runs the job's command on the login node, whose few cores are no concern, with these flags. Its
# messages go through a pipeline, which the shell waits for, so that none is lost when the script ends.
try_here() {
  {
    "$efce" "$phase" "${job[@]}" --quiet "$@" 2>&1 >&3 | sed '/warning: rank . has/d' >&2
  } 3>&1
}

# Runs efce's quick checks, and sees that the job can be shared in the way that is asked for.
check_job() {
  local answer code=0 names_folder='"(output|folder)": *"(([^"\]|\\.)*)"'
  answer=$(try_here --preflight --json) || code=$?
  is_sweep=
  # A sweep goes ahead if any of its runs can start. A task of an array takes a joint run whole.
  [[ ! $answer =~ \"sweep\":\ *\{ || $answer != *'"joint":'* ]] || is_sweep=yes
  ((code == 0)) || [[ -n $is_sweep ]] || exit "$code"
  [[ -z $array || $target == submit-array || -n $is_sweep ]] ||
    refuse "only a sweep can be the array $array under $target: make submit-array"
  # The later phases of an array get no --set, without which the job file may not be readable.
  if [[ -z ${OUTPUT:-} && ${#overrides[@]} != 0 && $answer =~ $names_folder ]]; then
    printf -v folder %b "${BASH_REMATCH[2]//\\\"/\"}"
    [[ $folder != -* ]] || folder=./$folder
  fi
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
  # The chain's own order comes last, so that a dependency in SBATCH_ARGS holds only its first job.
  local order=()
  while [[ $1 != -- ]]; do
    if [[ $1 == --dependency=* ]]; then order=("$1"); else options+=("$1"); fi
    shift
  done
  shift
  id=$(LAUNCHER=${LAUNCHER:-} REQUEUES=${REQUEUES:-} PARTS=${PARTS:-} \
    sbatch "${options[@]}" "${sbatch_options[@]}" "${order[@]}" "$here/efce.sbatch" "$efce" "$@") ||
    return
  id=${id%%;*}
  echo "Submitted $1 as job $id."
}

submit_mpi_job() {
  enqueue --nodes="${NODES:-1}" --ntasks-per-node="${RANKS_PER_NODE:-1}" \
    --ntasks=$((${NODES:-1} * ${RANKS_PER_NODE:-1})) ${array:+--array="$array"} -- "$phase" "${job[@]}"
}

# The aggregator follows the array however that ends, so that its log says what is missing. So does
# the array follow a sweep's preparation, which fails if that of any one run does. `prepare` stores
# the --set options in the folder, and every phase gets the other flags.
submit_array() {
  local alone=(--nodes=1 --ntasks=1 --kill-on-invalid-dep=yes) chain=() after=afterok
  [[ -z $is_sweep ]] || after=afterany
  enqueue "${alone[@]}" -- prepare "${job[@]}"
  chain+=("$id")
  if enqueue "${alone[@]}" --dependency="$after:$id" --array="${array:-0-$((${PARTS:-8} - 1))}" \
    --output=efce-%A_%a.out -- refine "$folder" "${flags[@]}"; then
    chain+=("$id")
    enqueue "${alone[@]}" --dependency="afterany:$id" -- aggregate "$folder" "${flags[@]}" && return
  fi
  scancel "${chain[@]}"
  refuse "Slurm refused part of the chain, so the rest is cancelled"
}

submit() {
  local queued ranks=1
  phase=run
  [[ $target != solve ]] || phase=solve
  read_sbatch_args
  check_settings
  queued=$(squeue --noheader --me --name="$name" --format=%F | sort -u | xargs)
  [[ -z $queued ]] || refuse "this job is in the queue already: wait for it, or scancel $queued"
  job=("$JOB" ${OUTPUT:+--output "$OUTPUT"} "${flags[@]}" "${overrides[@]}")
  [[ $target == submit-array ]] || ranks=${RANKS_PER_NODE:-1}
  check_job
  memory=${MEMORY:-}
  if [[ $memory == none || " ${sbatch_options[*]}" =~ \ --mem(-per-[cg]pu)?[=\ ] ]]; then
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
  local queue answer code=0 status=("$efce" status "$folder" --job "$JOB" "${overrides[@]}")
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
clean_environment
read_args
find_efce
if [[ -n $target ]]; then submit; else show_status; fi
