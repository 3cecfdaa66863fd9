#include "apps/cli/program_context.h"

#include <tbb/global_control.h>

#include "core/image/formats.h"
#include "core/runtime/parallel.h"

namespace scrim {

ThreadLimit::ThreadLimit(std::optional<int> threads)
    : control_(std::make_shared<tbb::global_control>(tbb::global_control::max_allowed_parallelism,
                                                     threads.value_or(granted_cpus()))) {}

ProgramContext::ProgramContext(const ContextOptions& options)
    : ThreadLimit(options.threads), Context(options) {
    set_exr_threads(threads());
}

}  // namespace scrim
