#include "core/runtime/parallel.h"

#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

namespace scrim {

void for_each_in_parallel(int count, const std::function<void(int)>& visit) {
    if (count == 1) return visit(0);
    tbb::this_task_arena::isolate([&] { tbb::parallel_for(0, count, visit); });
}

void for_each_run_in_parallel(int count, int length, const std::function<void(int, int)>& visit) {
    for_each_in_parallel((count + length - 1) / length, [&](int run) {
        visit(run * length, std::min((run + 1) * length, count));
    });
}

// TBB follows the affinity mask, which Slurm does not always set.
int granted_cpus() {
    const int available = tbb::info::default_concurrency();
    const char* granted = std::getenv("SLURM_CPUS_PER_TASK");
    const long count = granted != nullptr ? std::strtol(granted, nullptr, 10) : 0;
    return count > 0 && count < available ? int(count) : available;
}

}  // namespace scrim
