#pragma once

#include "integrator/prelit/irradiance_cache.h"
#include "integrator/prelit/plate_lookup.h"
#include "integrator/prelit/two_worlds.h"

namespace scrim {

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
class PrelitHitHandler final : public TwoWorldsHandler {
public:
    PrelitHitHandler(const Scene& scene, const PrelitData& shared, PathLoop& loop,
                     PathColumns& columns, FilmWriter& film);

    void begin_unit(const WorkUnit& unit);

    Int worlds_of(const Path& path, Mask active) const override;

    /// Where a ray hit a shape that one of its worlds lacks, that world gets a ray of its own.
    Mask after_trace(const Path& path, Int traced_mask, const Hit& hit, Mask active) override;

    Mask on_miss(const Path& path, Mask active) override;
    Mask on_hit(const Material& material, const Path& path, const Interaction& site,
                Mask active) override;

    Int shadow_ray_mask(const Path& path, Int light, Int sets) const override;

    /// Those of the last unit, while the cache is being filled.
    std::vector<IrradianceSample> irradiance_samples() const;
    int take_ray_count() { return std::exchange(rays_, 0); }

private:
    PlateLookup::Pixels pixels_of(const Path& path, Mask active) const;
    void on_real_shape(const Path& path, Int shape, const PlateLookup::Pixels& pixels, Mask active);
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
    void count_ratio(const Path& path, Int shape, const Rgb& radiance, float bound, Mask active);

    struct PendingSample {
        std::array<float, 6> coordinates;
        int id;
    };

    const Scene& scene_;
    const PrelitData& shared_;
    PathLoop& loop_;
    PathColumns& columns_;
    FilmWriter& film_;
    PrelitState& prelit_state_;
    LobeStack lobes_;
    std::vector<PendingSample> irradiance_samples_;
    Window tile_;
    SampleRange samples_{};
    int rays_ = 0;
};

}  // namespace scrim
