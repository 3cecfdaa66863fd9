#pragma once

#include <functional>

namespace scrim {

/// Calls `visit(index)` on all threads. The caller takes on no other work while it waits, so it may
/// hold a lock.
void for_each_in_parallel(int count, const std::function<void(int)>& visit);

/// The same with `visit(first, end)`, for runs of `length` indices. The last may be shorter.
void for_each_run_in_parallel(int count, int length, const std::function<void(int, int)>& visit);

/// Those that the process may use.
int granted_cpus();

}  // namespace scrim
