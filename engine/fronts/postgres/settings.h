// The server's settings that begin with "rockhop.".

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SETTINGS_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SETTINGS_H_

#include "rockhop/options.h"

namespace rockhop::postgres {

void DefineSettings();

Resources WorkerResources();
Resources ReaderResources();
int MaxReaders();

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SETTINGS_H_
