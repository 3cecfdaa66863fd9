#pragma once

#include <atomic>

#include "apps/session/fingerprint.h"
#include "apps/session/prepare_shot.h"
#include "core/runtime/stopwatch.h"
#include "integrator/frame/render.h"
#include "scrim/session.h"

namespace scrim {

/// One commit of a session, and its render. Members run on the caller's threads.
class CommittedScene {
public:
    CommittedScene(const Context& context, const SceneDescription& scene,
                   const RenderSettings& settings, PreparedShot shot);
    CommittedScene(const CommittedScene&) = delete;
    CommittedScene& operator=(const CommittedScene&) = delete;

    bool is_of(const SceneDescription& scene, const RenderSettings& settings) const {
        return scene == scene_ && settings == settings_;
    }

    const PreparedShot& shot() const { return shot_; }

    RenderStatus render(const Budget& budget, const Observer& observer,
                        const std::atomic<bool>& is_cancelled);

    // As in Session.
    Image image(bool may_denoise);
    Image beauty();
    DeepImage deep_image();
    Footprint footprint() const;
    RenderStats stats();
    std::string fingerprint();
    void save_checkpoint(const std::string& path);
    bool resume(const std::string& path);

private:
    /// Starts it if need be.
    FrameRender& frame();
    void restart();

    RenderObserver forward_to_observer();
    bool is_out_of_time() const;
    double seconds_spent() const { return earlier_seconds_ + this_run_.seconds(); }
    std::string shard_fingerprint();

    Context context_;
    SceneDescription scene_;
    RenderSettings settings_;
    PreparedShot shot_;
    Fingerprint fingerprint_;
    std::unique_ptr<FrameRender> frame_;
    bool is_finished_ = false;
    bool has_failed_ = false;  // The film is sound, but the integrator may not be.

    // Of the call to `render` that is under way.
    Observer observer_;
    Stopwatch this_run_;
    double earlier_seconds_ = 0;
};

}  // namespace scrim
