#include "apps/session/committed_scene.h"

#include "apps/comp/color_layers.h"
#include "apps/session/checkpoint.h"
#include "apps/session/footprint.h"
#include "apps/session/setting_text.h"
#include "apps/session/shard_file.h"
#include "core/image/texture_cache.h"
#include "integrator/aov/develop.h"
#include "integrator/deep/develop_deep.h"
#include "integrator/prelit/composite.h"

namespace scrim {
namespace {

Image tile_of(const Film& film, const FilmSettings& settings, const Window& tile) {
    Image image{settings.frame, tile, {"R", "G", "B"}, std::vector<float>(3 * tile.pixel_count())};
    for (size_t pixel = 0; pixel < tile.pixel_count(); ++pixel)
        set_color(image, pixel, film.light_in(settings.crop.index_of(tile, pixel)) * settings.gain);
    settings.working_space.label(image);
    return image;
}

}  // namespace

CommittedScene::CommittedScene(const Context& context, const SceneDescription& scene,
                               const RenderSettings& settings, PreparedShot shot)
    : context_(context),
      scene_(scene),
      settings_(settings),
      shot_(std::move(shot)),
      fingerprint_(context, scene, settings, shot_.input_files) {
    if (settings.shard) fingerprint_.text();  // Before anyone edits a file.
}

FrameRender& CommittedScene::frame() {
    const Shard shard = settings_.shard.value_or(Shard());
    if (!frame_)
        frame_ = std::make_unique<FrameRender>(shot_, forward_to_observer(),
                                               FrameShard{shard.index, shard.count});
    return *frame_;
}

RenderObserver CommittedScene::forward_to_observer() {
    return {.on_progress =
                [this](double fraction) {
                    if (settings_.time_limit)
                        fraction =
                            std::clamp(seconds_spent() / *settings_.time_limit, fraction, 1.0);
                    if (observer_.on_progress) observer_.on_progress(fraction);
                },
            .between_passes =
                [this](const Film& /*film*/) {
                    if (observer_.on_pass) observer_.on_pass();
                },
            .on_tile =
                [this](const Film& film, const Window& tile) {
                    if (observer_.on_tile)
                        observer_.on_tile(tile_of(film, shot_.sensor.film, tile));
                }};
}

bool CommittedScene::is_out_of_time() const {
    return frame_->has_whole_picture() &&
           seconds_spent() >= settings_.time_limit.value_or(infinity);
}

RenderStatus CommittedScene::render(const Budget& budget, const Observer& observer,
                                    const std::atomic<bool>& is_cancelled) {
    if (is_finished_) return RenderStatus::finished;
    if (has_failed_) restart();
    observer_ = observer;
    this_run_ = {};
    FrameRender& render = frame();
    const Stopwatch tracing;
    std::atomic<bool> has_begun = false, was_cancelled = false;
    const auto should_pause = [&] {
        if (is_cancelled || (observer.should_cancel && observer.should_cancel()))
            was_cancelled = true;
        return was_cancelled || is_out_of_time() ||
               (has_begun.exchange(true) && tracing.seconds() >= budget.seconds.value_or(infinity));
    };
    try {
        is_finished_ = render.run(should_pause) || is_out_of_time();
    } catch (...) {
        has_failed_ = true;
        observer_ = {};
        throw;
    }
    earlier_seconds_ = seconds_spent();
    observer_ = {};
    return is_finished_    ? RenderStatus::finished
           : was_cancelled ? RenderStatus::cancelled
                           : RenderStatus::paused;
}

Image CommittedScene::image(bool may_denoise) {
    const FilmSettings& film = shot_.sensor.film;
    Image image = develop_all(frame().film(), shot_);
    film.working_space.label(image);
    if (!is_finished_ || settings_.time_limit)
        image.attributes["scrim/samples"] = frame().samples_reached();
    if (settings_.shard)
        return shard_image(std::move(image), frame().film(), film.output, *settings_.shard,
                           shard_fingerprint(), is_finished_);
    if (may_denoise && settings_.denoise && is_finished_) return denoised(context_, image, shot_);
    return image;
}

Image CommittedScene::beauty() {
    if (shot_.scene.visibility().has_catchers())
        return with_channels(image(false),
                             {"R", "G", "B", "A", "catcher.R", "catcher.G", "catcher.B"});
    using Channels = FilmSettings::Channels;
    const FilmSettings& film = shot_.sensor.film;
    Image image = frame().film().develop(
        film.channels == Channels::xyz ? Channels::rgb : film.channels, film.has_alpha);
    film.working_space.label(image);
    return image;
}

DeepImage CommittedScene::deep_image() {
    if (!settings_.deep)
        throw InputError({"--deep"}, "the render keeps no depths; set `deep` before it");
    DeepImage deep = develop_deep(frame().film());
    Image header{deep.frame};
    describe_render(shot_, header);
    shot_.sensor.film.working_space.label(header);
    header.attributes["scrim/samples"] = frame().samples_reached();
    deep.attributes = std::move(header.attributes);
    deep.chromaticities = header.chromaticities;
    return deep;
}

Footprint CommittedScene::footprint() const {
    return footprint_of(shot_, settings_, context_.threads());
}

RenderStats CommittedScene::stats() {
    const RenderCounts counts = frame().counts();
    const std::string& path = scene_.source().path;
    RenderStats stats{.spp_reached = frame().samples_reached(),
                      .samples = counts.samples,
                      .rays = counts.rays,
                      .invalid_samples = counts.invalid_samples};
    Diagnostics warnings(diagnose(counts, path));
    if (shot_.scene.traits().is_proxy)
        stats.albedo_above_one = share_of_albedo_above_one(frame().film());
    if (const long percent = std::lround(100 * stats.albedo_above_one.value_or(0)); percent > 0) {
        warnings.warn({path}, "the albedo is above 1 in " + std::to_string(percent) +
                                  "% of the stand-ins' pixels; is a real light missing, or "
                                  "too weak for the plate?");
    }
    warnings.append(Diagnostics(context_.textures().warnings_about(shot_.input_files)));
    stats.warnings = warnings.entries();
    return stats;
}

std::string CommittedScene::fingerprint() {
    return fingerprint_.text() +
           (settings_.shard ? "--shard=" + text_of(*settings_.shard) + "\n" : "");
}

std::string CommittedScene::shard_fingerprint() {
    const SamplerSettings& sampler = shot_.sensor.sampler;
    std::string text = fingerprint_.text();
    for (const int count : sampler.earlier_counts)
        text += "--spp=" + std::to_string(count) + std::string(earlier_count_mark) + "\n";
    return text + "--spp=" + std::to_string(sampler.samples_per_pixel) + "\n";
}

void CommittedScene::save_checkpoint(const std::string& path) {
    write_checkpoint(path, fingerprint(), shot_.sensor.sampler, frame());
}

bool CommittedScene::resume(const std::string& path) {
    SamplerSettings& sampler = shot_.sensor.sampler;
    CheckpointReader checkpoint(path, fingerprint(), sampler.samples_per_pixel);
    restart();
    sampler.earlier_counts = checkpoint.earlier_counts();
    try {
        checkpoint.restore(frame());
    } catch (const InputError&) {
        restart();
        throw;
    }
    return !sampler.earlier_counts.empty() ||
           frame().samples_reached() >= sampler.samples_per_pixel;
}

void CommittedScene::restart() {
    frame_.reset();
    shot_.sensor.sampler.earlier_counts.clear();
    is_finished_ = has_failed_ = false;
    earlier_seconds_ = 0;
}

}  // namespace scrim
