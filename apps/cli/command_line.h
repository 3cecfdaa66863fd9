#pragma once

#include <string>
#include <vector>

namespace scrim {

/// Runs `scrim` with these arguments, and returns its exit status.
[[gnu::visibility("default")]] int run_command_line(std::vector<std::string> arguments);

}  // namespace scrim
