#!/bin/bash
#SBATCH --job-name=activedisks
#SBATCH --time=04:00:00
#SBATCH --cpus-per-task=16
#SBATCH --signal=B:USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append
#
# A run of any length, in jobs of any --time: it writes a checkpoint, and requeues the job.
#   sbatch examples/requeue.slurm examples/million-disks.toml out/million
# A third argument, such as 3:50:00, makes it stop itself within that time.
#
# Slurm sends this shell USR1 five minutes before the limit, and TERM at the limit, on pre-emption
# and on scancel. Either would kill it, and a shell answers signals only between commands or in
# `wait`, so the run goes in the background.

config=$1
out=$2
limit=(${3:+--max-time "$3"})

signalled=0
pass_on() {
  signalled=$((signalled + 1))
  [[ -z ${run:-} ]] || kill -TERM "$run" 2>/dev/null
}
trap pass_on USR1 TERM

if [[ -e $out/checkpoint.bin || -e $out/checkpoint.previous.bin ]]; then
  activedisks resume "$out" "${limit[@]}" &
else
  activedisks run "$config" --out "$out" "${limit[@]}" &
fi
run=$!
((signalled == 0)) || pass_on

# A signal ends `wait` early.
seen=-1
while ((seen != signalled)); do
  seen=$signalled
  wait "$run"
  status=$?
done

# Slurm would requeue even a job that its owner has cancelled. Such a job is ending, but has neither
# met its limit nor been pre-empted.
was_cancelled() {
  local state reason preempted
  read -r state reason preempted < <(squeue -h -j "$SLURM_JOB_ID" -O State,Reason,PreemptTime 2>/dev/null)
  [[ $state == CANCELLED || ($state == COMPLETING && $reason != TimeLimit && $preempted == N/A) ]]
}

# Status 3 is "stopped early, resume me". 143 is a TERM that came before the run could catch it.
if ((status == 3 || (status == 143 && signalled > 0))) && ! was_cancelled; then
  exec scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
