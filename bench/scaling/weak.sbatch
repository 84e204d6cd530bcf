#!/usr/bin/env bash
#SBATCH --job-name=stagecraft-weak
#SBATCH --nodes=8
#SBATCH --ntasks-per-node=64
#SBATCH --time=00:30:00
# Weak scaling on a Slurm cluster. Load your site's compiler and MPI, build on a compute node (the
# build uses the instructions of the processor that it runs on), and submit from the checkout:
#   sbatch bench/scaling/weak.sbatch
# Add your account and partition, and srun's --mpi=pmix if your site needs it.
set -euo pipefail

export OMP_NUM_THREADS=1 STAGECRAFT_MPI=1
ranks=()
for ((n = 1; n <= SLURM_NTASKS; n *= 8)); do ranks+=("$n"); done
bench/scaling/scale.py weak --ranks "${ranks[@]}" --launcher "srun --cpu-bind=cores -n" \
  --repeat 3 --output "scaling-$SLURM_JOB_ID"
