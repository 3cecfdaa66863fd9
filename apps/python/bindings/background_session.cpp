#include "apps/python/bindings/background_session.h"

#include <utility>

#include "apps/python/bindings/shutdown.h"

namespace scrim::python {

void BackgroundSession::start(const Budget& budget) {
    stop();
    is_stopping_ = false;
    fraction_done_ = 0;
    render_ = std::async(
        std::launch::async, [this, budget, delay = std::make_unique<ExitDelay>()]() mutable {
            const std::unique_ptr<ExitDelay> until_the_end = std::move(delay);
            return session_.render(
                budget, {.on_progress = [this](double fraction) { fraction_done_ = fraction; },
                         .should_cancel = [this] { return is_stopping_ || is_shutting_down(); }});
        });
}

std::optional<RenderStatus> BackgroundSession::wait(double seconds) {
    if (!render_.valid()) return RenderStatus::cancelled;
    if (render_.wait_for(std::chrono::duration<double>(seconds)) != std::future_status::ready)
        return std::nullopt;
    return render_.get();
}

void BackgroundSession::stop() {
    is_stopping_ = true;
    if (render_.valid()) std::exchange(render_, {}).wait();
}

}  // namespace scrim::python
