#include "integrator/replay/replay.h"

#include "integrator/frame/render.h"
#include "integrator/integrator.h"
#include "integrator/replay/path_logger.h"

namespace scrim {
namespace {

/// Renders a unit if the pixel is in it, or if the integrator must see it.
class ReplayWorker final : public Worker {
public:
    ReplayWorker(Integrator& integrator, PixelLog& log, const bool& needs_every_unit,
                 const Scene& scene, const WorkerContext& context)
        : needs_every_unit_(needs_every_unit),
          logger_(scene, context.columns, log),
          worker_(integrator.make_worker({context.columns, context.film, &logger_})) {}

    uint64_t render(const WorkUnit& unit) override {
        const bool has_pixel = logger_.begin_unit(unit);
        return has_pixel || needs_every_unit_ ? worker_->render(unit) : 0;
    }

private:
    const bool& needs_every_unit_;
    PathLogger logger_;
    std::unique_ptr<Worker> worker_;
};

/// The shot's own integrator, with one pixel logged.
class ReplayIntegrator final : public IntegratorWrapper {
public:
    ReplayIntegrator(const Shot& shot, PixelLog& log)
        : IntegratorWrapper(make_integrator(shot)), shot_(shot), log_(log) {}

    std::unique_ptr<Worker> make_worker(const WorkerContext& context) override {
        return std::make_unique<ReplayWorker>(inner(), log_, needs_every_unit_, shot_.scene,
                                              context);
    }

    /// The convergence test judges a region against the brightness of the whole frame.
    Needs begin_pass(const Pass& pass, size_t unit_count) override {
        needs_every_unit_ = inner().begin_pass(pass, unit_count) == Needs::every_unit ||
                            shot_.sensor.sampler.noise > 0;
        return needs_every_unit_ ? Needs::every_unit : Needs::missing_units;
    }

private:
    const Shot& shot_;
    PixelLog& log_;
    bool needs_every_unit_ = false;
};

/// The least of the frame that decides the pixel, beside the training passes.
FrameShard shard_around(int x, int y, const Sensor& sensor) {
    if (sensor.sampler.noise > 0) return {};
    return {FrameShard::block_at(x, y, sensor.film.crop), std::numeric_limits<int>::max()};
}

[[noreturn]] void refuse_replay(int x, int y, const std::string& reason) {
    throw InputError(
        {}, "cannot replay pixel " + std::to_string(x) + "," + std::to_string(y) + ": " + reason,
        Code::bad_value);
}

}  // namespace

std::vector<PathLog> replay_pixel(const Shot& shot, int x, int y) {
    const Window& crop = shot.sensor.film.crop;
    if (x < crop.x || y < crop.y || x - crop.x >= crop.width || y - crop.y >= crop.height)
        refuse_replay(x, y,
                      "the render covers " + std::to_string(crop.x) + "," + std::to_string(crop.y) +
                          " to " + std::to_string(crop.x + crop.width - 1) + "," +
                          std::to_string(crop.y + crop.height - 1));
    if (shot.sensor.sampler.is_timed)
        refuse_replay(x, y, "a render that the clock ends has no fixed samples");

    if (shot.scene.visibility().has_catchers())
        refuse_replay(x, y, "a shadow catcher is a ratio of sums, and not a mean of paths");

    PixelLog log{.x = x, .y = y};
    auto integrator = std::make_unique<ReplayIntegrator>(shot, log);
    if (const std::string obstacle = integrator->obstacle_to_replay(); !obstacle.empty())
        refuse_replay(x, y, obstacle);
    FrameRender frame(shot, std::move(integrator), {}, shard_around(x, y, shot.sensor));
    frame.run([] { return false; });
    return finish_log(std::move(log), *shot.sensor.film.filter);
}

PathLog replay(const Shot& shot, int x, int y, std::optional<int> sample) {
    std::vector<PathLog> paths = replay_pixel(shot, x, y);
    const auto brightness = [](const PathLog& path) {
        const auto [r, g, b] = path.radiance;
        return path.is_valid ? r + g + b : infinity;
    };
    const auto found = sample ? std::ranges::find(paths, *sample, &PathLog::sample)
                              : std::ranges::max_element(paths, {}, brightness);
    if (found == paths.end())
        refuse_replay(
            x, y,
            "it took " + std::to_string(paths.size()) + " samples, which are numbered from 0");
    return std::move(*found);
}

}  // namespace scrim
