#pragma once

#include <functional>
#include <optional>

namespace scrim {

/// Runs `work` with that many threads at its disposal; by default, one for each allowed CPU.
void with_threads(std::optional<int> wanted, const std::function<void()>& work);

/// The same, for work that returns something.
auto on_threads(std::optional<int> wanted, auto&& work) {
    std::optional<decltype(work())> result;
    with_threads(wanted, [&] { result.emplace(work()); });
    return std::move(*result);
}

/// How many threads the caller has at its disposal.
int thread_count();

}  // namespace scrim
