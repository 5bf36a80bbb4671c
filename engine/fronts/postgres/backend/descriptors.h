// The server keeps files open up to the process's limit, and closes the oldest when it needs
// another. These tell it of the library's file descriptors, which it cannot see.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_DESCRIPTORS_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_DESCRIPTORS_H_

namespace rockhop::postgres {

// A worker sets a fixed share aside, since its threads open files while it reads tables.
void ReserveWorkerDescriptors();

// For a connection. Call it after the library may have opened or closed files. It raises no error.
void AccountForDescriptors();

// Makes the server close enough files for the library to open an index, or its next checkpoint.
void MakeRoomForDescriptors();

// Whether the connection should close its indexes before it opens another.
bool HoldsManyDescriptors();

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_DESCRIPTORS_H_
