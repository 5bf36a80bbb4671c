// The options that several commands share. Each fills its part of `args`, which must outlast
// parsing.

#ifndef ROCKHOP_ENGINE_FRONTS_CLI_OPTION_GROUPS_H_
#define ROCKHOP_ENGINE_FRONTS_CLI_OPTION_GROUPS_H_

#include <CLI/CLI.hpp>

#include "engine/fronts/cli/arguments.h"

namespace rockhop::cli {

template <class T>
T Valid(const char* option, Result<T> value) {
  if (!value.ok()) throw CLI::ValidationError(option, value.status().message());
  return *std::move(value);
}

// An option with one value, as text and as a whole number.
CLI::Option* Value(CLI::App& command, const char* name, const char* type, const char* description,
                   const std::function<void(const std::string&)>& take);
CLI::Option* Count(CLI::App& command, const char* name, const char* type, const char* description,
                   std::optional<uint64_t>& count);

void AddLandmarks(CLI::App& command, Arguments& args);
void AddKind(CLI::App& command, Arguments& args);
void AddReading(CLI::App& command, Arguments& args);
void AddMax(CLI::App& command, Arguments& args);
void AddConditions(CLI::App& command, Arguments& args);

}  // namespace rockhop::cli

#endif  // ROCKHOP_ENGINE_FRONTS_CLI_OPTION_GROUPS_H_
