#include "apps/threads.h"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>

#include "core/image/formats.h"

namespace scrim {

void with_threads(std::optional<int> wanted, const std::function<void(int count)>& work) {
    const int count = wanted.value_or(tbb::info::default_concurrency());
    set_exr_threads(count);
    // It takes both to get more threads than there are CPUs.
    const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, count);
    tbb::task_arena(count).execute([&] { work(count); });
}

int thread_count() { return tbb::this_task_arena::max_concurrency(); }

}  // namespace scrim
