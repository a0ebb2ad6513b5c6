#!/usr/bin/env bash
# sbatch train.sbatch EDGES RUN [ARGUMENT]...
# Trains one model on all tasks. EDGES and RUN must be on a file system that all nodes share.
#SBATCH --job-name=rwne
#SBATCH --ntasks=2
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

# Slurm sends SIGTERM before it requeues a job. The ranks then save, and --resume goes on from there.
# Since Slurm 22.05, srun does not inherit the cores per task from sbatch.
srun --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" "${RWNE:-rwne}" train --preset fast --graph "$1" --out "$2" --resume "${@:3}"
