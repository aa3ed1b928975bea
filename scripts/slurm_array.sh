#!/usr/bin/env bash
# Runs the jobs that `ringgroom split` wrote, as a Slurm array.
#
# usage: sbatch --array=0-7 scripts/slurm_array.sh FOLDER
#
# The array may be shorter than the list of jobs, as MaxArraySize may demand: of an array from 0
# with T tasks, task K runs the jobs K, K+T, K+2T and so on. Finished jobs take no time, so the same
# command completes a run. An array such as 2,5 runs just those jobs.
#
#SBATCH --job-name=ringgroom
#SBATCH --cpus-per-task=1
#SBATCH --mem=2G
#SBATCH --requeue
set -euo pipefail

folder=${1:?name the folder of jobs}
job=$SLURM_ARRAY_TASK_ID
tasks=${SLURM_ARRAY_TASK_COUNT:-0}

# A signal to this script alone must reach the job, so that it ends in good order.
trap 'kill "$worker"; wait "$worker"; exit 1' TERM USR1 USR2

status=0
while :; do
    "${RINGGROOM:-ringgroom}" work "$folder/job-$job.json" --threads "${SLURM_CPUS_PER_TASK:-1}" &
    worker=$!
    wait "$worker" || status=$?
    job=$((job + tasks))
    if ((tasks != ${SLURM_ARRAY_TASK_MAX:-0} + 1)) || [[ ! -e $folder/job-$job.json ]]; then
        exit "$status"
    fi
done
