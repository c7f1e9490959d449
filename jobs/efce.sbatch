#!/usr/bin/env bash
# Runs one efce command as a Slurm job. Near the time limit it stops cleanly and requeues itself.
#
# Usage: sbatch [OPTION...] jobs/efce.sbatch EFCE COMMAND [ARGUMENT...]
#
#   sbatch --nodes 4 --cpus-per-task 32 jobs/efce.sbatch efce run job.yaml
#   sbatch --array 0-15 jobs/efce.sbatch efce refine runs/job
#   sbatch --array 0-15 jobs/efce.sbatch efce solve sweep.yaml
#
# A job of several tasks is started by $LAUNCHER. An array task does its own part of $PARTS,
# which is the size of the array unless set. The job requeues at most $REQUEUES times.
#
#SBATCH --job-name=efce
#SBATCH --output=efce-%j.out
#SBATCH --open-mode=append
#SBATCH --requeue
#SBATCH --signal=B:USR1@120
set -u

say() { echo "efce.sbatch: $1" >&2; }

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
  say "usage: sbatch [OPTION...] efce.sbatch EFCE COMMAND [ARGUMENT...]"
  exit 2
fi
command=("$@")
stage=$2
job=$SLURM_JOB_ID
restarts=${SLURM_RESTART_COUNT:-0}

if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then
  command+=(--part "$SLURM_ARRAY_TASK_ID/${PARTS:-$SLURM_ARRAY_TASK_COUNT}")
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
  fi
  # mpirun must notice a lost host itself, here in 45 seconds, before the ranks give up at 60.
  # Otherwise it waits for that host to confirm the end of the job.
  export OMPI_MCA_oob_tcp_keepalive_time=${OMPI_MCA_oob_tcp_keepalive_time:-15}
  export OMPI_MCA_oob_tcp_keepalive_intvl=${OMPI_MCA_oob_tcp_keepalive_intvl:-5}
  export OMPI_MCA_oob_tcp_keepalive_probes=${OMPI_MCA_oob_tcp_keepalive_probes:-6}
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
if [[ -z $reason && ($code != 3 || $stage == aggregate) ]]; then exit "$code"; fi
if [[ -z $reason && $stage == solve && $* != *--max-time* ]]; then exit "$code"; fi

if ((restarts >= ${REQUEUES:-10})); then
  say "not finished after $((restarts + 1)) starts: submit the job again to go on"
else
  say "requeueing"
  scontrol requeue "$job" || say "Slurm refuses to requeue: submit the job again to go on"
fi
exit 3
