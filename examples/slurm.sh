#!/bin/bash
# One task of a Slurm array. Submit it again after a failure: only what is unfinished is done.
#
#   sbatch --array=1-64 --cpus-per-task=8 slurm.sh 64 parts model.ban --emit basins
#   banc merge parts/*.shard
set -euo pipefail

parts=$1
folder=$2
shift 2
shard=$folder/$SLURM_ARRAY_TASK_ID.shard

mkdir -p "$folder"
# banc skips a part that is done. With `exec`, Slurm's signals go to banc itself.
exec banc "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" --shard "$SLURM_ARRAY_TASK_ID/$parts" -o "$shard"
