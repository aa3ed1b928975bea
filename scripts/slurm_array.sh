#!/usr/bin/env bash
# Runs the jobs that `ringgroom split` wrote, one for each task of a Slurm array.
#
# usage: sbatch --array=0-7 scripts/slurm_array.sh FOLDER
# For the jobs that `ringgroom collect` names as missing: sbatch --array=2,5 ...
#
#SBATCH --job-name=ringgroom
#SBATCH --cpus-per-task=1
#SBATCH --mem=2G
#SBATCH --requeue
set -euo pipefail

exec "${RINGGROOM:-ringgroom}" work "${1:?name the folder of jobs}/job-$SLURM_ARRAY_TASK_ID.json" \
    --threads "${SLURM_CPUS_PER_TASK:-1}"
