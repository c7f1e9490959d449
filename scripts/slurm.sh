#!/usr/bin/env bash
# Starts and stops a private one-node Slurm on loopback, for trying batch jobs. Needs root and
# python3 (Debian: slurmctld, slurmd, slurm-client, munge).
#
# Usage: eval "$(scripts/slurm.sh start FOLDER)"     sets SLURM_CONF for sbatch and the rest
#        scripts/slurm.sh stop FOLDER
#
# Its configuration, key, socket, state and logs are all in FOLDER, and its ports are free ones, so
# it leaves any other Slurm on the machine alone. The node claims 4 cores and 8 GB.
set -euo pipefail
PATH=$PATH:/usr/sbin

refuse() {
  echo "slurm.sh: $1" >&2
  exit 2
}

# Usage: await SECONDS COMMAND...
await() {
  local deadline=$((SECONDS + $1))
  until "${@:2}"; do
    ((SECONDS < deadline)) || return 1
    sleep 0.1
  done
}

# An id in a stale file may have passed to another process, so the command line is checked too.
has_ended() { ! grep -qsF "$folder/" "/proc/$1/cmdline"; }

# Sets `pid` to the daemon's.
is_running() { pid=$(cat "$folder/$1.pid" 2>/dev/null) && [[ -n $pid ]] && ! has_ended "$pid"; }

node_is_idle() { [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader 2>/dev/null) ]]; }

write_configuration() {
  local ports
  read -ra ports < <(python3 -c '
import socket
sockets = [socket.create_server(("127.0.0.1", 0)) for _ in range(2)]
print(*(each.getsockname()[1] for each in sockets))')
  cat >"$SLURM_CONF" <<END
ClusterName=efce
SlurmctldHost=$host($address)
SlurmctldPort=${ports[0]}
SlurmdPort=${ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
# A requeued job waits until its credential has expired, by default two minutes.
AuthInfo=socket=$folder/munge.socket,cred_expire=10
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
SlurmctldLogFile=$folder/slurmctld.log
SlurmdLogFile=$folder/slurmd.log
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
DefMemPerCPU=1024
MessageTimeout=30
KillWait=10
NodeName=$host NodeAddr=$address CPUs=4 RealMemory=8192
PartitionName=main Nodes=ALL Default=YES
END
}

# The daemons listen on the address of the host's name. Where that is not on loopback, they run
# under the name localhost.
choose_address() {
  host=$(hostname -s)
  address=$(hostname -i 2>/dev/null | grep -o '^127\.[0-9.]*$') && return
  host=localhost address=127.0.0.1
  renamed=(unshare --uts sh -c 'hostname localhost && exec "$@"' sh)
}

start() {
  local renamed=()
  ((EUID == 0)) || refuse "only root can start Slurm"
  if is_running munged; then refuse "a Slurm is running in $folder already"; fi
  mkdir -p "$folder/state" "$folder/spool"
  choose_address
  write_configuration
  (umask 077 && head -c 128 /dev/urandom >"$folder/munge.key")
  trap 'tail -n 5 "$folder"/*.log >&2; stop' EXIT
  # --force accepts a folder below one that others may write to or cannot enter.
  munged --force --socket="$folder/munge.socket" --key-file="$folder/munge.key" \
    --pid-file="$folder/munged.pid" --log-file="$folder/munged.log" \
    --seed-file="$folder/munged.seed" >&2
  "${renamed[@]}" slurmctld -c -f "$SLURM_CONF" >&2
  "${renamed[@]}" slurmd -N "$host" -f "$SLURM_CONF" >&2
  await 60 node_is_idle || refuse "Slurm did not come up"
  trap - EXIT
  echo "export SLURM_CONF=$SLURM_CONF"
}

stop() {
  local daemon
  if is_running slurmctld; then
    scancel --partition=main || true
    await 30 queue_is_empty || echo "slurm.sh: some jobs have not ended" >&2
  fi
  for daemon in slurmd slurmctld munged; do
    is_running "$daemon" || continue
    kill "$pid" || continue
    await 20 has_ended "$pid" || kill -KILL "$pid"
  done
}

[[ $# == 2 && $1 =~ ^(start|stop)$ ]] || refuse "usage: slurm.sh start|stop FOLDER"
folder=$(realpath -m -- "$2")
[[ $folder =~ ^[A-Za-z0-9/._+-]{1,70}$ ]] ||
  refuse "Slurm needs a path of up to 70 letters, digits and /._+- but this is $folder"
export SLURM_CONF=$folder/slurm.conf
"$1"
