#pragma once

#include "integrator/aov/aov_router.h"
#include "integrator/deep/deep_recorder.h"
#include "integrator/film/invalid_samples.h"
#include "integrator/path/camera_ray_generator.h"
#include "integrator/prelit/catcher_state.h"
#include "integrator/prelit/prelit_state.h"

namespace scrim {

/// What is to blame if some light is not finite: the material of a shape, or else a light.
struct Suspect {
    Stage stage;
    Int shape = -1, light = -1;
};

/// Light that a path has found, as it reaches the camera.
struct Contribution {
    const Path& path;
    Rgb radiance;
    Int light;
    Int shape = -1;  // Whose material made it, if one did.
    Stage stage = Stage::emission;
};

/// A surface that a camera ray met, for the data AOVs and the ID mattes.
struct SurfaceSample {
    Int id;  // Of the path; or of the pixel in its tile, for a ray through the pixel's centre.
    bool is_pixel_centre;
    const Hit& hit;
    Float coverage;               // The fraction of the ray that it takes.
    std::span<const Rgb> values;  // By data AOV. Those for the other kind of ray are not read.
};

/// The limit is far above any real light, and so far below the largest float that no sum overflows.
inline Mask is_valid_light(const Rgb& light) {
    return abs(light.r) + abs(light.g) + abs(light.b) < 1e28F;
}

/// The only route to the film. Light is added once, and reaches the beauty and whichever AOVs
/// there are. What is not finite is recorded and dropped.
class FilmWriter {
public:
    FilmWriter(const Scene& scene, const Sensor& sensor, const AovLayout& layout,
               PathColumns& columns);
    FilmWriter(const FilmWriter&) = delete;
    FilmWriter& operator=(const FilmWriter&) = delete;

    /// After the columns are reset. The unit must outlive its paths.
    void reset(const WorkUnit& unit);

    // What the unit has given so far.
    const FilmTile& tile() const { return tile_; }
    const InvalidSamples& invalid_samples() const { return invalid_samples_; }

    void start_samples(const CameraRayGenerator::Batch& batch) {
        tile_.start_samples(batch.path.id[0], batch.pixel, batch.is_negative, batch.active);
        if (router_) router_->count_samples(batch.path.id, batch.active);
    }

    /// Light that the path finds from here on goes to the AOVs of this bounce.
    void follow(const Path& path, const LobeStack& lobes, const BsdfSample& bounce, Mask active) {
        if (router_) router_->follow(path, lobes, bounce, active);
    }

    void add(const Contribution& contribution, Mask active);

    /// For the fraction of a camera ray that saw nothing at all.
    void add_transparency(Int id, Float fraction, Mask active) {
        tile_.add_transparency(id, fraction, active);
        if (deep_) deep_->add(id, -fraction, Rgb(0), active);
    }

    /// Null unless the film is deep. It must be told of each ray that is traced.
    DeepRecorder* deep() { return deep_ ? &*deep_ : nullptr; }

    /// Notes where a shadow ray's light belongs, and returns the number that the ray is to carry as
    /// `pending`. Each call takes the next `lane_count` numbers, until `clear_pending`.
    Int defer(const Path& path, const LobeStack& lobes, Int light, const ShadowRay& shadow,
              Mask active) {
        if (router_) defer_routes(*router_, path, lobes, light, shadow, active);
        return next_pending(path, &shadow);
    }

    Int defer(const Path& path, const Mirror& mirror, Int light) {
        if (router_) router_->defer(path, mirror, light);
        return next_pending(path, nullptr);
    }

    Int defer(const Path& path, const LobeStack& lobes, const LpeSuffixes::End& end,
              const ShadowRay& shadow, Mask active) {
        if (router_) router_->defer(path, lobes, end, shadow, active);
        return next_pending(path, &shadow);
    }

    /// For shadow rays that have arrived.
    void resolve(const ShadowRay& shadow, Mask active);

    /// When no shadow ray is left.
    void clear_pending() {
        pending_count_ = 0;
        if (router_) router_->clear_pending();
        if (deep_) deep_->clear_pending();
    }

    /// Once all samples of the unit have started.
    void add_splats(const SplatImage& splats) { tile_.add_splats(splats); }

    void add_surface(const SurfaceSample& surface, Mask active);

    /// For paths that met a NaN or an infinity.
    void reject(const Path& path, const Suspect& suspect, Mask active);

    /// Rejects the lanes whose light is not valid, and returns the others.
    Mask validate(const Path& path, const Rgb& light, const Suspect& suspect, Mask active) {
        const Mask is_valid = is_valid_light(light);
        if (any(active & ~is_valid)) reject(path, suspect, active & ~is_valid);
        return active & is_valid;
    }

    // These are for scenes with shadow catchers.
    PathColumn<CatcherRouting>& catcher_routing() { return catcher_routing_.value(); }
    void add(CatcherChannel channel, Int id, const auto& value, Mask active) {
        tile_.add(id, layout_.catcher + int(channel), value, active);
    }

    // The rest is for prelit renders alone.
    PrelitState& prelit_state() { return prelit_state_.value(); }

    /// For light that comes out of a plate or probe, as each world has it. `shape` shows it.
    void add_photographed(const Path& path, Int shape, const Rgb& relit, const Rgb& photographed,
                          Ending ending, Mask active);

    /// `value` is a colour or a number, as the channel is.
    void add(PrelitChannel channel, Int id, const auto& value, Mask active) {
        tile_.add(id, layout_.prelit.of(channel), value, active);
    }

    /// Once in a render, for each pixel of the tile.
    void add_backdrop(int pixel, const Rgbf& color) {
        tile_.add_to_pixel(pixel, layout_.prelit.of(PrelitChannel::backdrop), color);
    }

    /// Keeps the light of a path and its later forks off the film, for `total_of` to read.
    void isolate(int id) { tile_.give_own_slot(id); }
    Rgbf total_of(int id, Accumulator accumulator) const {
        return tile_.sum_of(id, layout_.prelit.of(accumulator));
    }

private:
    // These call `route(accumulator, light, lanes)` for what goes to the AOVs.
    void accumulate(Int id, Int ray_mask, const Rgb& light, Mask active, auto&& route);
    void accumulate_worlds(Int id, const Rgb& relit, const Rgb& photographed, Mask active,
                           auto&& route);

    /// Returns what is left for the beauty.
    Rgb accumulate_caught(Int id, Int ray_mask, const Rgb& light, Mask active);
    Int ray_mask_of(const Contribution& contribution) const;

    Int next_pending(const Path& path, const ShadowRay* shadow) {
        if (deep_) deep_->defer(path, shadow);
        return lane_index() + std::exchange(pending_count_, pending_count_ + lane_count);
    }
    void defer_routes(AovRouter& router, const Path& path, const LobeStack& lobes, Int light,
                      const ShadowRay& shadow, Mask active);
    void reject_ids(Int id, const Suspect& suspect, Mask active);
    void record_invalid(int pixel, int sample, const Suspect& suspect, int lane);

    const Scene& scene_;
    const AovLayout& layout_;
    const PathColumns& columns_;
    const WorkUnit* unit_ = nullptr;
    FilmTile tile_;
    std::optional<AovRouter> router_;
    std::optional<DeepRecorder> deep_;
    std::optional<PrelitState> prelit_state_;
    std::optional<PathColumn<CatcherRouting>> catcher_routing_;
    InvalidSamples invalid_samples_;
    int pending_count_ = 0;
};

}  // namespace scrim
