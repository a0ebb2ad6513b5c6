#!/usr/bin/env bash
# sbatch train.sbatch EDGES RUN [ARGUMENT]...
# Trains one model on all tasks. EDGES and RUN must be on a file system that all nodes share.
# The tasks get SIGUSR1 five minutes before the time limit. Raise that if a checkpoint takes longer to write.
#SBATCH --job-name=rwne
#SBATCH --ntasks=2
#SBATCH --signal=USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

# On SIGUSR1, and on the SIGTERM that Slurm sends when it requeues a job itself, the ranks save, and --resume goes on
# from there. Since Slurm 22.05, srun does not inherit the cores per task from sbatch.
status=0
srun --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" \
  "${RWNE:-rwne}" train --preset fast --graph "$1" --out "$2" --resume "${@:3}" || status=$?

# Slurm does not requeue a job that runs out of time.
if ((status == 128 + $(kill -l USR1))); then scontrol requeue "$SLURM_JOB_ID"; fi
exit "$status"
