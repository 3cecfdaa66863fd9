#include "apps/session/threads.h"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>

#include "core/image/formats.h"

namespace scrim {
namespace {

/// TBB follows the affinity mask, which Slurm does not always set.
int granted_cpus() {
    const int available = tbb::info::default_concurrency();
    const char* granted = std::getenv("SLURM_CPUS_PER_TASK");
    const long count = granted != nullptr ? std::strtol(granted, nullptr, 10) : 0;
    return count > 0 && count < available ? int(count) : available;
}

}  // namespace

void with_threads(std::optional<int> wanted, const std::function<void()>& work) {
    const int count = wanted.value_or(granted_cpus());
    set_exr_threads(count);
    // It takes both to get more threads than there are CPUs.
    const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, count);
    tbb::task_arena(count).execute(work);
}

int thread_count() { return tbb::this_task_arena::max_concurrency(); }

}  // namespace scrim
