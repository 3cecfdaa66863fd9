#include "core/runtime/parallel.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

namespace scrim {

void for_each_in_parallel(int count, const std::function<void(int)>& visit) {
    tbb::this_task_arena::isolate([&] { tbb::parallel_for(0, count, visit); });
}

}  // namespace scrim
