// Every test program has this file.

#include "engine/base/check.h"

[[maybe_unused]] static const bool kWereOn = rockhop::costly_checks.exchange(true);
