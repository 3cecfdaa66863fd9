#pragma once

#include "core/lanes/queue.h"
#include "integrator/film/film_writer.h"
#include "integrator/prelit/irradiance_cache.h"
#include "integrator/prelit/plate_lookup.h"

namespace scrim {

/// What prelit shading needs of the path loop.
class PathLoop {
public:
    /// New ids for copies of these paths.
    virtual Int fork(Int id, Mask active) = 0;

    /// Lights the lobes, and follows one of them.
    virtual void scatter_by(const LobeStack& lobes, const Path& path, const Interaction& site,
                            Mask active) = 0;

    /// What reaches the camera of the light that a surface at the path's end has scattered.
    virtual Rgb carried_back(const Path& path, const Rgb& radiance) const = 0;

protected:
    ~PathLoop() = default;
};

/// What all threads share in a prelit render.
struct PrelitData {
    PlateLookup plates;
    IrradianceCache irradiance_cache{{}};
    bool fills_cache = false;  // Paths then gather the irradiance samples for a better one.
};

/// Differential rendering of the photographed and the relit world in one path (Agland, Reid and
/// Heckenberg 2018).
///
/// From the first real thing that the camera sees, one path serves both worlds, until it meets
/// something that only one of them has. So where nothing has changed, their sums are equal to the
/// bit.
class PrelitHitHandler {
public:
    PrelitHitHandler(const Scene& scene, const PrelitData& shared, PathLoop& loop, FilmWriter& film,
                     PrelitState& prelit_state);

    void reset(const Window& tile, SampleRange samples);

    Int ray_mask_to_trace(const Path& path, Mask active) const;

    /// Where a ray hit a shape that one of its worlds lacks, that world gets a ray of its own.
    /// Returns the lanes that keep their hit.
    Mask part_ways(const Path& path, Int traced_mask, const Hit& hit, Mask active);
    LaneQueue<Path>& parted() { return parted_; }

    /// These return the lanes that are still to be shaded as usual.
    Mask meet_nothing(const Path& path, Mask active);
    Mask meet(const Material& material, const Path& path, const Interaction& site, Mask active);

    std::vector<IrradianceSample> irradiance_samples() const;
    int take_ray_count() { return std::exchange(rays_, 0); }

private:
    PlateLookup::Pixels pixels_of(const Path& path, Mask active) const;
    void meet_real_shape(const Path& path, const PlateLookup::Pixels& pixels, Mask active);
    void shade_first(const ProxyMaterial& proxy, const Path& path, const Interaction& site,
                     const Rgb& radiance, Mask active);
    void shade_deeper(const ProxyMaterial& proxy, Path path, const Interaction& site,
                      const Rgb& radiance, Mask active);
    void start_irradiance_samples(const ProxyMaterial& proxy, const Path& path,
                                  const Interaction& site, const Vec3& to_eye, Mask active);

    void scatter_diffuse(const ProxyMaterial& proxy, const Path& path, const Interaction& site,
                         Mask active);
    void scatter_gloss(const ProxyMaterial& proxy, const Path& path, const Interaction& site,
                       Mask active);
    Path forked(Path path, const PrelitState::Routing& routing, Mask active);
    void make_shown(const Path& path, Mask active);
    void count_ratio(const Path& path, const Rgb& radiance, float bound, Mask active);
    void add_to(PrelitChannel channel, const Path& path, const auto& value, Mask active);

    struct PendingSample {
        std::array<float, 6> coordinates;
        int id;
    };

    const Scene& scene_;
    const PrelitData& shared_;
    PathLoop& loop_;
    FilmWriter& film_;
    PrelitState& prelit_state_;
    LaneQueue<Path> parted_;
    LobeStack lobes_;
    std::vector<PendingSample> irradiance_samples_;
    Window tile_;
    SampleRange samples_{};
    int rays_ = 0;
};

}  // namespace scrim
