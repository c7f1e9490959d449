#!/usr/bin/env bash
# Runs one efce command as a Slurm job. Near the time limit it stops cleanly and requeues itself.
#
# Usage: sbatch [OPTION...] jobs/efce.sbatch EFCE COMMAND [ARGUMENT...]
#
#   sbatch --nodes 4 --cpus-per-task 32 jobs/efce.sbatch efce run job.yaml
#   sbatch --array 0-15 jobs/efce.sbatch efce refine runs/job
#   sbatch --array 0-15 jobs/efce.sbatch efce solve sweep.yaml
#
# A job of several tasks is started by $LAUNCHER. An array task does the part that is its index
# modulo $PARTS, which is the size of the array unless set. The job requeues up to $REQUEUES times.
#
#SBATCH --job-name=efce
#SBATCH --output=efce-%j.out
#SBATCH --open-mode=append
#SBATCH --requeue
#SBATCH --signal=B:USR1@120
set -u

# Unsets the variables that make a process one of a launcher's ranks, or one of an srun's tasks.
# A new job inherits them if a rank submits it, or a shell that `srun --pty` started.
forget_enclosing_step() {
  if [[ -n ${SLURM_STEP_ID:-} ]]; then
    unset "${!SLURM_STEP@}" "${!SLURM_SRUN_COMM_@}" "${!SLURM_CPU_BIND@}" "${!SLURM_PTY_@}" \
      SLURM_DISTRIBUTION
  fi
  if [[ -n ${OMPI_COMM_WORLD_RANK:-} ]]; then
    unset "${!OMPI_MCA_ess@}" "${!OMPI_MCA_orte_ess_@}" OMPI_UNIVERSE_SIZE OMPI_MCA_pmix \
      OMPI_MCA_orte_{launch,bound_at_launch,hnp_uri,local_daemon_uri,{top,jobfam}_session_dir}
  fi
  unset "${!OMPI_COMM_WORLD_@}" "${!MV2_COMM_WORLD_@}" "${!PMIX_SERVER_@}" "${!PMIX_DSTORE_@}" \
    PMIX_{RANK,ID,NAMESPACE,HOSTNAME} PMI_{RANK,SIZE,FD,PORT,ID,JOBID} PALS_RANKID ALPS_APP_PE
  # A stop file of this name is another job's.
  [[ ${EFCE_STOP_FILE:-} != */efce-+([0-9])-+([0-9]).stop ]] || unset EFCE_STOP_FILE
}

# Slurm copies this file alone to the node, so submit.sh sources it for the function above.
[[ ${BASH_SOURCE[0]} == "$0" ]] || return 0

say() { echo "efce.sbatch: $1" >&2; }

refuse() {
  say "$1"
  exit 2
}

# Slurm sets some variables only in the jobs that they apply to, and otherwise leaves the values
# of the job that called sbatch. This unsets those that do not describe this job.
forget_enclosing_job() {
  local record group tasks=0 layout=${SLURM_TASKS_PER_NODE:-}
  # The layout, such as 2(x3),1, is always this job's own.
  for group in ${layout//,/ }; do
    [[ $group =~ ^([0-9]+)(\(x([0-9]+)\))?$ ]] &&
      ((tasks += BASH_REMATCH[1] * ${BASH_REMATCH[3]:-1}))
  done
  if ((tasks > 0)); then
    [[ ${SLURM_NTASKS:-} == "$tasks" ]] || unset SLURM_NTASKS SLURM_NPROCS
    [[ ${SLURM_NTASKS_PER_NODE:-} == "${layout%%[(,]*}" ]] || unset SLURM_NTASKS_PER_NODE
  fi
  # srun refuses to have both. With neither, it takes the job's memory.
  [[ -z ${SLURM_MEM_PER_CPU:-} || -z ${SLURM_MEM_PER_NODE:-} ]] || unset SLURM_MEM_PER_{CPU,NODE}

  [[ -n ${SLURM_ARRAY_TASK_ID:-}${SLURM_RESTART_COUNT:-} ]] || return 0
  if ! record=$(scontrol --oneliner show job "$SLURM_JOB_ID" | grep "^JobId=$SLURM_JOB_ID "); then
    say "scontrol does not show this job, so an array index or a restart count may be another job's"
    return 0
  fi
  [[ $record == "JobId=$SLURM_JOB_ID ArrayJobId="* ]] || unset "${!SLURM_ARRAY_@}"
  [[ $record != *" Restarts=0 "* ]] || unset SLURM_RESTART_COUNT
}

# Sets `part` to this array task's K/N. Taking the index modulo N lets an array count from 0 or
# from 1, and gives an index the same part when it is run again without the others.
choose_part() {
  local index=$SLURM_ARRAY_TASK_ID tasks=$SLURM_ARRAY_TASK_COUNT
  local first=${SLURM_ARRAY_TASK_MIN:-0} last=${SLURM_ARRAY_TASK_MAX:-$((tasks - 1))}
  local parts=${PARTS:-$tasks} has_gaps=$((last - first + 1 != tasks))
  [[ $parts =~ ^0*([1-9][0-9]{0,8})$ ]] || refuse "PARTS must be a whole number above 0"
  parts=${BASH_REMATCH[1]}
  if ((has_gaps)) && [[ -z ${PARTS:-} ]]; then
    refuse "the array's indices have gaps, so the number of parts is unknown: \
give a range such as 0-$((tasks - 1)), or set PARTS to run some parts again"
  fi
  if ((index - first >= parts || (index > parts && (has_gaps || tasks < parts)))); then
    refuse "PARTS is $parts, which leaves no part for index $index: \
give indices from 0 to $((parts - 1)), or unset PARTS"
  fi
  part=$((index % parts))/$parts
  if ((tasks < parts)); then
    say "PARTS is $parts, so this array does only $tasks of $parts parts: unset PARTS to do all"
  fi
}

# A launcher passes USR1 on and lets the ranks take their time, which is not so for TERM. One that
# is a shell script, as Intel's mpirun is, drops the signal or dies of it, so ranks also watch a file.
stop() {
  reason=$1
  [[ -z $stop_file ]] || : >"$stop_file" || takes_signals=yes
  [[ -z $child || -z $takes_signals ]] || kill -USR1 "$child" 2>/dev/null
  say "$reason: stopping"
}

reason='' child='' stop_file='' takes_signals=yes
trap 'stop "time is nearly up"' USR1
trap 'stop cancelled' TERM

if (($# < 2)) || [[ -z ${SLURM_JOB_ID:-} ]]; then
  refuse "usage: sbatch [OPTION...] efce.sbatch EFCE COMMAND [ARGUMENT...]"
fi
forget_enclosing_step
forget_enclosing_job
# These are for this job alone, and not for one that its command may submit.
export -n PARTS LAUNCHER REQUEUES
[[ ${REQUEUES:-0} =~ ^[0-9]+$ ]] || refuse "REQUEUES must be a whole number"
command=("$@")
phase=$2
job=$SLURM_JOB_ID
restarts=${SLURM_RESTART_COUNT:-0}

if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then
  choose_part
  command+=(--part "$part")
  # One task's plain id is also that of the whole array.
  job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
fi
if ((${SLURM_NTASKS:-${SLURM_JOB_NUM_NODES:-1}} > 1)); then
  read -ra launcher <<<"${LAUNCHER:-mpirun --bind-to none}"
  command=("${launcher[@]}" "${command[@]}")
  stop_file=$PWD/efce-$SLURM_JOB_ID-$restarts.stop
  export EFCE_STOP_FILE=$stop_file
  trap 'rm -f -- "$stop_file"' EXIT
  [[ $(head -c 2 -- "$(command -v -- "${launcher[0]}")" 2>/dev/null) != '#!' ]] || takes_signals=
  # srun does not inherit the cores of a task. mpirun starts one daemon a node through srun, and
  # this would confine all the ranks of a node to the cores of one.
  if [[ " ${launcher[*]} " =~ [\ /]srun\  ]]; then
    export SRUN_CPUS_PER_TASK=${SLURM_CPUS_PER_TASK:-1}
  elif [[ ${launcher[0]##*/} == mpi* ]]; then
    unset SRUN_CPUS_PER_TASK
  fi
  # mpirun must notice a lost host itself, here in 45 seconds, before the ranks give up at 60.
  # Otherwise it waits for that host to confirm the end of the job.
  export OMPI_MCA_oob_tcp_keepalive_time=${OMPI_MCA_oob_tcp_keepalive_time:-15}
  export OMPI_MCA_oob_tcp_keepalive_intvl=${OMPI_MCA_oob_tcp_keepalive_intvl:-5}
  export OMPI_MCA_oob_tcp_keepalive_probes=${OMPI_MCA_oob_tcp_keepalive_probes:-6}
fi

if [[ ${OMP_NUM_THREADS:-} =~ ^[1-9][0-9]* && $* != *--threads* ]] &&
  ((BASH_REMATCH[0] < ${SLURM_CPUS_PER_TASK:-1})); then
  say "OMP_NUM_THREADS is $OMP_NUM_THREADS, so some of the $SLURM_CPUS_PER_TASK cores stay idle"
fi
say "job $job, start $((restarts + 1)), $(date '+%F %T'): ${command[*]}"
# The shell runs a trap only while it is in `wait`, which then returns early.
"${command[@]}" &
child=$!
[[ -z $reason ]] || stop "$reason"
while kill -0 "$child" 2>/dev/null; do wait "$child"; done
wait "$child"
code=$?

# A signal that comes before efce is ready for it gives another code than 3. An unprompted 3 means
# that shards are missing or that a solve is at its limits, which another start would not mend,
# unless it comes from a stop.
if [[ $reason == cancelled ]] || ((code == 0)); then exit "$code"; fi
if [[ -z $reason && ($code != 3 || $phase == aggregate) ]]; then exit "$code"; fi
if [[ -z $reason && $phase == solve && $* != *--max-time* ]]; then exit "$code"; fi

if ((restarts >= 10#${REQUEUES:-10})); then
  say "not finished after $((restarts + 1)) starts: submit the job again to go on"
else
  say "requeueing"
  scontrol requeue "$job" || say "Slurm refuses to requeue: submit the job again to go on"
fi
exit 3
