#!/bin/bash
# Runs any study under SLURM, over as many time limits as it takes.
#
#   sbatch [--ntasks=N --time=T ...] study.sbatch STUDY.yaml [RESULTS.h5] [more flags of run]
#
# TOLLSWEEP           The program. By default: tollsweep on PATH, or else build/tollsweep.
# TOLLSWEEP_LAUNCHER  mpirun (the default), which outlives a dead worker, or srun.
# TOLLSWEEP_RETRIES   How many runs in a row may end with no task finished (3).
#
#SBATCH --job-name=tollsweep
#SBATCH --ntasks=3
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --no-kill
#SBATCH --open-mode=append
#SBATCH --signal=B:USR1@120
set -u

study=${1:?usage: sbatch study.sbatch STUDY.yaml [RESULTS.h5] [more flags of run]}
shift
store=$(basename -- "${study%.*}").h5
if [[ $# -gt 0 && $1 != -* ]]; then
  store=$1
  shift
fi
program=${TOLLSWEEP:-$(command -v tollsweep || echo build/tollsweep)}
case ${TOLLSWEEP_LAUNCHER:-mpirun} in
  mpirun) launcher=(mpirun --enable-recovery -np "${SLURM_NTASKS:-1}") ;;
  srun) launcher=(srun --mpi=pmix) ;;
  *) echo "error: TOLLSWEEP_LAUNCHER must be mpirun or srun" >&2 && exit 2 ;;
esac
if [[ $EUID -eq 0 ]]; then
  export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
fi

# USR1 warns of the time limit. TERM is scancel or preemption, and SLURM decides what follows.
signalled='' cancelled=''
trap 'signalled=1' USR1
trap 'cancelled=1' TERM

# mpirun's status means nothing in recovery mode, so input and store are judged before it starts.
"$program" check "$study" --resume "$store" >/dev/null || exit
size_before=$(stat -L -c %s -- "$store" 2>/dev/null)

if [[ -z $signalled$cancelled ]]; then
  "${launcher[@]}" "$program" run "$study" -o "$store" --resume "$@" &
  job=$!
  trap 'signalled=1; kill -USR1 "$job" 2>/dev/null' USR1
  [[ -z $signalled ]] || kill -USR1 "$job"
  # A signal interrupts `wait`.
  while kill -0 "$job" 2>/dev/null; do wait "$job"; done
fi

"$program" status "$store"
status=$?
# A run that ended before it began leaves a store that is absent, or not yet this study's.
if [[ -n $signalled || $status -eq 0 ]] &&
  ! "$program" check "$study" --resume "$store" 2>/dev/null | grep ', 0 left$' >/dev/null; then
  status=75
fi
stalls_file=$store.stalls
if [[ $status -ne 75 || -n $cancelled ]]; then
  rm -f -- "$stalls_file"
  exit "$status"
fi

# A full disk, or a task longer than the time limit, would otherwise requeue for ever.
stalls=0
if [[ $(stat -L -c %s -- "$store" 2>/dev/null) == "$size_before" ]]; then
  stalls=$(($(wc -l 2>/dev/null <"$stalls_file" || echo 0) + 1))
  echo stalled >>"$stalls_file" || exit 1
else
  rm -f -- "$stalls_file"
fi
if [[ $stalls -ge ${TOLLSWEEP_RETRIES:-3} ]]; then
  rm -f -- "$stalls_file"
  echo "error: $stalls runs in a row finished no task; see above, or ask for more time" >&2
  exit 1
fi
echo "Requeueing job $SLURM_JOB_ID" >&2
scontrol requeue "$SLURM_JOB_ID"
exit 75
