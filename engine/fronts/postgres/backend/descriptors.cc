#include "engine/fronts/postgres/backend/descriptors.h"

#include <algorithm>

#include "engine/base/io/descriptor.h"
#include "engine/fronts/postgres/shared/server.h"

namespace rockhop::postgres {
namespace {

// Once extensions hold a third of the server's descriptors, it refuses more to postgres_fdw and its
// kin. One index takes about a sixth at most.
int ConnectionShare() { return max_safe_fds / 4; }

// The library keeps half of the process's limit open at most, and scratch files besides.
int WorkerShare() { return max_safe_fds / 3 * 2; }

// For the scratch files of a query.
constexpr int kSpareDescriptors = 8;

int reserved_descriptors = 0;

void ReserveExactly(int count) {
  for (; reserved_descriptors < count; ++reserved_descriptors) ReserveExternalFD();
  for (; reserved_descriptors > count; --reserved_descriptors) ReleaseExternalFD();
}

}  // namespace

void ReserveWorkerDescriptors() { ReserveExactly(WorkerShare()); }

void AccountForDescriptors() {
  const int open = Descriptor::CountOpen();
  ReserveExactly(open == 0 ? 0 : std::min(open + kSpareDescriptors, ConnectionShare()));
}

void MakeRoomForDescriptors() {
  ReserveExactly(Descriptor::CountOpen() + ConnectionShare());
  AccountForDescriptors();
}

bool HoldsManyDescriptors() { return Descriptor::CountOpen() > ConnectionShare() * 3 / 4; }

}  // namespace rockhop::postgres
