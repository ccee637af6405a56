// What the environment says about how this process was started.
#pragma once

namespace tollsweep {

// Without a launcher MPI is never started, which saves a third of a second.
bool started_by_mpi_launcher();

// Whether this is rank 0, or the only process. It is known before MPI starts.
bool is_first_rank();

// The process id of mpirun, where that is this process's parent; otherwise 0.
int parent_mpirun();

// Throws InputError where several copies were started that do not know of one another.
void require_one_job(int world_size);

}  // namespace tollsweep
