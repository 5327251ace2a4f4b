#!/bin/bash
# One task of a Slurm array. Submit it again after a failure: finished shards are skipped.
#
#   sbatch --array=1-64 --cpus-per-task=8 slurm.sh 64 parts model.ban --emit basins
#   banc merge parts/*.shard
set -euo pipefail

parts=$1
folder=$2
shift 2
shard=$folder/$SLURM_ARRAY_TASK_ID.shard

mkdir -p "$folder"
# A shard file appears only once it is whole.
[[ -e $shard ]] || banc "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" --shard "$SLURM_ARRAY_TASK_ID/$parts" -o "$shard"
