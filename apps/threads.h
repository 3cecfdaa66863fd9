#pragma once

#include <functional>
#include <optional>

namespace scrim {

/// Runs `work(count)` with that many threads at its disposal; by default, one for each allowed CPU.
void with_threads(std::optional<int> wanted, const std::function<void(int count)>& work);

}  // namespace scrim
