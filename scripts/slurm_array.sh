#!/usr/bin/env bash
# Runs the jobs that `ringgroom split` wrote, as a Slurm array.
#
# usage: sbatch --array=0-7 scripts/slurm_array.sh FOLDER
#
# Task K runs job K. An array such as 0 or 2,5 runs just those jobs, and a task past the last job has
# nothing to do. The array may also be shorter than the list of jobs, as MaxArraySize may demand: of
# the array 0-9, task K runs the jobs K, K+10, K+20 and so on. Slurm cannot tell 0,1 from 0-1, so that
# holds for every unbroken array from 0 with two tasks or more. With no array, all jobs run in turn.
# Finished jobs take no time, so the same command completes a run.
#
#SBATCH --job-name=ringgroom
#SBATCH --cpus-per-task=1
#SBATCH --mem=2G
#SBATCH --requeue
set -euo pipefail

folder=${1:?name the folder of jobs}
shopt -s nullglob
files=("$folder"/job-*.json)
if ((${#files[@]} == 0)); then
    echo "error: $folder holds no job that \`ringgroom split\` wrote" >&2
    exit 2
fi

# Each job's file says how many jobs there are, so a file that was lost is not taken for the end.
jobs=$(grep -o '"jobs": *[0-9]*' "${files[0]}" | tr -dc 0-9) || jobs=${#files[@]}
first=${SLURM_ARRAY_TASK_ID:-0}
tasks=${SLURM_ARRAY_TASK_COUNT:-1}
if [[ -z ${SLURM_ARRAY_TASK_ID:-} ]]; then
    echo "note: this is no array, so all $jobs jobs run here in turn" >&2
    step=1
elif ((tasks > 1 && tasks == ${SLURM_ARRAY_TASK_MAX:-0} + 1)); then
    step=$tasks
else
    step=$jobs
fi
if ((first >= jobs)); then
    echo "note: task $first has nothing to do, since the last job is $((jobs - 1))" >&2
fi

# A signal to this script alone must reach the job, so that it ends in good order.
worker=
trap '[[ -z $worker ]] || { kill "$worker"; wait "$worker"; } || true; exit 1' INT TERM USR1 USR2

status=0
for ((job = first; job < jobs; job += step)); do
    "${RINGGROOM:-ringgroom}" work "$folder/job-$job.json" --threads "${SLURM_CPUS_PER_TASK:-1}" &
    worker=$!
    wait "$worker" || status=$?
done
exit "$status"
