#pragma once

#include <string>
#include <vector>

#include "scrim/export.h"

namespace scrim {

/// Runs `scrim` with these arguments, and returns its exit status.
SCRIM_API int run_command_line(std::vector<std::string> arguments);

}  // namespace scrim
