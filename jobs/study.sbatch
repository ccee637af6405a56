#!/bin/bash
# Runs any study under SLURM, over as many time limits as it takes, with one rank for each task that
# sbatch is asked for, and one thread for each of its CPUs.
#
#   sbatch --ntasks=N [--cpus-per-task=C --time=T ...] study.sbatch STUDY.yaml [RESULTS.h5] [more flags of run]
#   sbatch --ntasks=N ... study.sbatch calibrate STUDY.yaml [DIR] [more flags]
#
# TOLLSWEEP           The program. By default: tollsweep on PATH, or else build/tollsweep.
# TOLLSWEEP_LAUNCHER  mpirun (the default), which outlives a dead worker, or srun.
# TOLLSWEEP_RETRIES   How many runs in a row may end with no task solved (3).
#
#SBATCH --job-name=tollsweep
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --no-kill
#SBATCH --open-mode=append
#SBATCH --signal=B:USR1@120
set -u

command=run
if [[ ${1:-} == calibrate ]]; then
  command=$1
  shift
fi
study=${1:?usage: sbatch study.sbatch [calibrate] STUDY.yaml [RESULTS.h5] [more flags of run]}
shift
output=$(basename -- "${study%.*}").h5
[[ $command == run ]] || output=calibrated
if [[ $# -gt 0 && $1 != -* ]]; then
  output=$1
  shift
fi
store=$output
[[ $command == run ]] || store=$output/calibration.h5
program=${TOLLSWEEP:-$(command -v tollsweep || echo build/tollsweep)}
run=("$program" "$command" "$study" -o "$output" --resume "$@")
case ${TOLLSWEEP_LAUNCHER:-mpirun} in
  mpirun)
    # Open MPI 5 outlives a rank on another node only in its fault-tolerant mode.
    recovery=(--enable-recovery)
    [[ $(ompi_info 2>/dev/null) != *'FT MPI support: yes'* ]] || recovery=(--with-ft ulfm)
    # Without -np, mpirun fills the allocation.
    launcher=(mpirun "${recovery[@]}" ${SLURM_NTASKS:+-np "$SLURM_NTASKS"})
    # It would bind a rank to a single core, where all its threads would have to run. And Open MPI 5
    # refuses to bind more ranks than cores, as where SLURM counts hardware threads.
    launcher+=(--bind-to none)
    ;;
  # srun does not inherit this from sbatch.
  srun) launcher=(srun --mpi=pmix ${SLURM_CPUS_PER_TASK:+--cpus-per-task="$SLURM_CPUS_PER_TASK"}) ;;
  *) echo "error: TOLLSWEEP_LAUNCHER must be mpirun or srun" >&2 && exit 2 ;;
esac
# The job's --no-kill does not reach its steps, such as the one that mpirun starts, but this does.
export SLURM_NO_KILL=${SLURM_NO_KILL:-set}
if [[ $EUID -eq 0 ]]; then
  export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
fi

# USR1 warns of the time limit. TERM is scancel or preemption, and SLURM decides what follows.
signalled='' cancelled=''
trap 'signalled=1' USR1
trap 'cancelled=1' TERM

solved_in() { awk '$1 == "Solved" {count = $2 + 0} END {print count + 0}' <<<"$1"; }

# mpirun's status means nothing in recovery mode, so the flags, input and store are judged apart.
before=$("${run[@]}" --dry-run) || exit

if [[ -z $signalled$cancelled ]]; then
  "${launcher[@]}" "${run[@]}" &
  job=$!
  trap 'signalled=1; kill -USR1 "$job" 2>/dev/null' USR1
  [[ -z $signalled ]] || kill -USR1 "$job"
  # A signal interrupts `wait`.
  while kill -0 "$job" 2>/dev/null; do wait "$job"; done
fi

# Whatever ended the run, the store says whether work is left. One that ended before it began
# leaves a store that is absent, or not yet this study's.
after=$("${run[@]}" --dry-run 2>/dev/null)
status=75
if [[ -e $store ]]; then
  "$program" status "$store"
  status=$?
fi
if [[ $status -ne 1 || -n $signalled ]] && ! grep -q ', 0 left$' <<<"$after"; then status=75; fi
# A calibration may have been cut off between its last task and the study that it writes.
if [[ $status -eq 0 && $command == calibrate && ! -e $output/study.yaml ]]; then status=75; fi
stalls_file=$store.stalls
if [[ $status -ne 75 || -n $cancelled ]]; then
  rm -f -- "$stalls_file"
  exit "$status"
fi

# A full disk, or a task longer than the time limit, would otherwise requeue for ever.
stalls=0
if [[ $(solved_in "$after") -le $(solved_in "$before") ]]; then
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
# The job id of an array's last element is that of the whole array.
this_job=$SLURM_JOB_ID
[[ -z ${SLURM_ARRAY_JOB_ID:-} ]] || this_job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
echo "Requeueing job $this_job" >&2
scontrol requeue "$this_job"
exit 75
