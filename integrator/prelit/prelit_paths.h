#pragma once

#include "core/lanes/queue.h"
#include "integrator/film/film_writer.h"
#include "integrator/prelit/light_survey.h"
#include "integrator/prelit/photographs.h"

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
struct PrelitSetting {
    Photographs photographs;
    LightSurvey survey{{}};
    bool is_surveying = false;  // Paths then gather the gauges for a better one.
};

/// Takes paths through two worlds at once (Agland, Reid and Heckenberg 2018).
///
/// From the first real thing that the camera sees, one path serves both worlds, until it meets
/// something that only one of them has. So where nothing has changed, their sums are equal to the
/// bit.
class PrelitPaths {
public:
    PrelitPaths(const Scene& scene, const PrelitSetting& setting, PathLoop& loop,
                FilmWriter& recorder, Ledger& ledger);

    void reset(const Window& tile, SampleRange samples);

    Int ray_mask_to_trace(const Path& path, Mask active) const;

    /// Where a ray hit a shape that one of its worlds lacks, that world gets a ray of its own.
    /// Returns the lanes that keep their hit.
    Mask part_ways(const Path& path, Int traced_worlds, const Hit& hit, Mask active);
    LaneQueue<Path>& parted() { return parted_; }

    /// These return the lanes that are still to be shaded as usual.
    Mask meet_nothing(const Path& path, Mask active);
    Mask meet(const Material& material, const Path& path, const Interaction& site, Mask active);

    std::vector<Gauge> read_gauges() const;
    int take_ray_count() { return std::exchange(rays_, 0); }

private:
    Photographs::Pixels pixels_of(const Path& path, Mask active) const;
    void meet_real_shape(const Path& path, const Photographs::Pixels& pixels, Mask active);
    void shade_first(const ProxyMaterial& proxy, const Path& path, const Interaction& site,
                     const Rgb& radiance, Mask active);
    void shade_deeper(const ProxyMaterial& proxy, Path path, const Interaction& site,
                      const Rgb& radiance, Mask active);
    void place_gauges(const ProxyMaterial& proxy, const Path& path, const Interaction& site,
                      const Vec3& to_eye, Mask active);

    void scatter_matte(const ProxyMaterial& proxy, const Path& path, const Interaction& site,
                       Mask active);
    void scatter_gloss(const ProxyMaterial& proxy, const Path& path, const Interaction& site,
                       Mask active);
    Path forked(Path path, const Ledger::Terms& terms, Mask active);
    void make_shown(const Path& path, Mask active);
    void count_ratio(const Path& path, const Rgb& radiance, float bound, Mask active);
    void note(Meter meter, const Path& path, const auto& value, Mask active);

    struct PlacedGauge {
        std::array<float, 6> place;
        int id;
    };

    const Scene& scene_;
    const PrelitSetting& setting_;
    PathLoop& loop_;
    FilmWriter& recorder_;
    Ledger& ledger_;
    LaneQueue<Path> parted_;
    LobeStack lobes_;
    std::vector<PlacedGauge> gauges_;
    Window tile_;
    SampleRange samples_{};
    int rays_ = 0;
};

}  // namespace scrim
