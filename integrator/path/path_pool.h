#pragma once

#include "bsdf/lobes/phase.h"
#include "core/lanes/queue.h"
#include "integrator/path/equiangular.h"
#include "integrator/path/material_sort.h"
#include "integrator/path/medium_stacks.h"
#include "scene/shot.h"

namespace scrim {

/// One thread's paths, and the steps that are the same whichever end a path starts from: crossing
/// media, nested solids and cut-outs.
class PathPool {
protected:
    static constexpr int pool_size = 2048;

    PathPool(const Shot& shot, const Sensor& sensor);

    /// A distance that was drawn in the homogeneous media, and the numbers that it was drawn by.
    struct DrawnFlight {
        const FreeFlight& flight;
        Vec2 u;
        Float distance;
        Int stack;  // The media that the ray sees.
    };

    /// Weighs the way to the hit. Returns the lanes that scatter sooner, whose hit is moved there.
    Mask end_flight(Path& path, Hit& hit, const DrawnFlight& drawn, const MediumHit& segment,
                    Mask active) const;

    /// Calls `shade(site)`, with the phase function as the only lobe.
    void with_phase_function(const Path& path, const Hit& hit, auto&& shade) {
        const Vec3& forwards = path.ray.direction;
        const Surface point{.position = path.ray.origin + forwards * hit.distance,
                            .normal = forwards,
                            .error_bound = 0};
        lobes_.clear();
        lobes_.add({point, Frame::around(forwards), {0, 0, -1}},
                   PhaseLobe{MediumHit::of(hit).mean_cosine}, {LobeLabel::volume, 1});
        shade(Interaction{point, hit});
    }

    /// Tells `shading` what lies around the surface. Returns the lanes for which it is there, and
    /// sends the others straight on.
    Mask meet_boundary(const MaterialTraits& traits, const Path& path, const Interaction& site,
                       ShadingContext& shading, Mask active) {
        if (!traits.solid && (!traits.refracts() || site.coincident.empty())) return active;
        const MediumStacks::Boundary boundary =
            medium_stacks_.boundary(path.medium_stack, site, path.ray.direction, active);
        continue_straight(path, site, true, boundary.is_false_intersection);
        shading.outer_ior = boundary.outer_ior;
        shading.coincident_ior = boundary.coincident_ior;
        return active & ~boundary.is_false_intersection;
    }

    void continue_straight(Path path, const Interaction& site, Mask enters, Mask active);

    /// The same past a shape that the ray does not see. It goes on from the near side, so as to
    /// meet any other in the same place, unless it would meet this one again.
    void continue_unseen(Path path, const Interaction& site, Mask is_crossed, Mask active);

    /// Calls `shade(material, path, hit, lanes)`.
    void for_each_material(const LaneQueue<TracedPath>& queue, auto&& shade) {
        queue.for_each_batch([&](const TracedPath& all, Mask active) {
            for_each_distinct(scene_.material_of(all.hit.shape), active,
                              [&](int material, Mask lanes) {
                                  const auto [path, hit] = repeat_first(lanes, all);
                                  shade(*scene_.materials()[material], path, hit, lanes);
                              });
        });
    }

    /// The same for the hits that lie right under a cut-out, until none is left.
    void for_each_uncovered(auto&& shade) {
        while (!uncovered_.empty())
            for_each_material(std::exchange(uncovered_, LaneQueue<TracedPath>(lane_count)), shade);
    }

    // Hits are sorted by their material's number, and these come after.
    int miss_key() const { return int(scene_.materials().size()); }
    int medium_key() const { return miss_key() + 1; }

    const Scene& scene_;
    const Sensor& sensor_;
    const IntegratorSettings& settings_;
    LaneQueue<Path> paths_;  // Waiting to be traced.
    LaneRows<TracedPath> traced_;
    MaterialSort sort_;
    MediumStacks medium_stacks_;
    LobeStack lobes_;

private:
    Mask fly_through_clouds(const Path& path, Int stack, const Vec2& u, Hit& hit, Rgb& weight,
                            Mask active) const;

    LaneQueue<TracedPath> uncovered_;
};

}  // namespace scrim
