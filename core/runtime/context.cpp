#include "scrim/context.h"

#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include "core/image/color_config.h"
#include "core/image/texture_cache.h"
#include "core/runtime/parallel.h"
#include "core/runtime/table_cache.h"
#include "scrim/diagnostic.h"

namespace scrim {
namespace {

/// TBB would print a warning if it were asked for more threads than the host allows.
int threads_for(const ContextOptions& options) {
    using Control = tbb::global_control;
    const int wanted = options.threads.value_or(granted_cpus());
    if (wanted < 1) throw InputError({"threads"}, "expected 1 or more", Code::bad_value);
    return std::min(wanted, int(Control::active_value(Control::max_allowed_parallelism)));
}

int megabytes_for(const ContextOptions& options) {
    const int megabytes = options.texture_cache_megabytes.value_or(2048);
    if (megabytes < TextureCache::least_megabytes)
        throw InputError({"texture_cache_megabytes"},
                         "expected " + std::to_string(TextureCache::least_megabytes) + " or more",
                         Code::bad_value);
    return megabytes;
}

std::string color_config_for(const ContextOptions& options) {
    const char* from_environment = std::getenv("OCIO");
    return options.color_config.value_or(from_environment != nullptr ? from_environment : "");
}

}  // namespace

struct Context::State {
    explicit State(const ContextOptions& options)
        : threads(threads_for(options)),
          color(color_config_for(options)),
          textures(megabytes_for(options), color) {}

    int threads;
    ColorConfig color;
    TextureCache textures;
    TableCache tables;
};

Context::Context(const ContextOptions& options) : state_(std::make_shared<State>(options)) {}

int Context::threads() const { return state_->threads; }

// Each call has an arena of its own, so that none waits for a slot that another session holds.
void Context::execute(const std::function<void()>& work) const {
    tbb::task_arena(state_->threads).execute(work);
}

const ColorConfig& Context::color() const { return state_->color; }
TextureCache& Context::textures() const { return state_->textures; }
TableCache& Context::tables() const { return state_->tables; }

}  // namespace scrim
