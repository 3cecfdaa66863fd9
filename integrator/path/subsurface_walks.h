#pragma once

#include "core/lanes/queue.h"
#include "integrator/path/guided_walk.h"
#include "integrator/path/medium_stacks.h"
#include "scene/view/sensor.h"

namespace scrim {

/// Samples a BSSRDF: takes paths from where they enter a surface to where they come out.
///
/// A random walk scatters through the inside (Chiang, Kutz and Burley 2016). A diffusion profile is
/// a walk of two legs: down into the object, and up to the point that the profile chose. On a flat
/// surface that gives the profile exactly. On any other the first surface met is the way out, so
/// light crosses thin parts, and no shape can gain or lose energy as it does with probe rays.
class SubsurfaceWalks {
public:
    SubsurfaceWalks(const Scene& scene, const Sensor& sensor, MediumStacks& medium_stacks,
                    int capacity);

    int size() const { return walking_.size() + arrived_.size(); }

    /// The path's throughput lacks only the albedo. Its ray is the one that came to the site.
    void start(const Path& path, const Interaction& site, const Bssrdf& bssrdf, Mask active);

    /// Walks until at most `left` paths are still inside, and returns the number of rays it took.
    int advance(int left);

    /// Those that the last `advance` brought out. Each one's ray looks back at its exit.
    const LaneQueue<TracedPath>& exits() const { return exits_; }

private:
    struct Walk {
        Path path;  // A profile's ray ends at its turn. A random walk's has no end.
        Hit entry;
        Vec3 entry_point, inwards;
        Vec3 target;  // A profile's exit, on the tangent plane.
        Coefficients medium;
        GuidedWalk guide;
        Float u_flight;  // The random number for the next one.
        Float clear;     // How far its ray is known to meet nothing.
        Float weakest;   // The throughput below which it risks being ended.
        Int steps, turns;
        Int overlaps;          // Further translucent shapes that it is in.
        Int came_from_behind;  // So that the shape's inside is in front of it.
        Int entry_stack;
        Float entry_eta;
    };

    struct Arrival {
        Walk walk;
        Hit hit;
    };

    void start_guide(Walk& walk, const Rgb& albedo, const Vec2& u, Mask active);
    void step(Walk& walk, Mask active);
    void arrive(Walk& walk, const Hit& hit, Mask active);
    void go_on(Walk& walk, Mask active);
    Int ray_mask_of(const Walk& walk) const {
        return scene_.visibility().subsurface_set(walk.entry.shape);
    }
    Mask has_bssrdf(const Hit& hit) const {
        return gather(has_bssrdf_, scene_.material_of(hit.shape)) != 0;
    }
    Int overlaps_gained(const Walk& walk, const Hit& hit, const Surface& surface,
                        Mask active) const;
    std::pair<Hit, Hit> ways_out(const Interaction& site) const;
    Mask cross_surfaces(Walk& walk, const Hit& hit, Mask active);
    void cross_other(Walk& walk, const Interaction& site, Mask active);
    void bounce_back(Walk& walk, const Hit& wall, Mask active);
    void return_to_entry(Walk walk, Mask active);
    void add_exit(const Walk& walk, const Hit& hit, const Vec3& inwards, Mask active);

    const Scene& scene_;
    const Sensor& sensor_;
    MediumStacks& medium_stacks_;
    std::vector<int32_t> has_bssrdf_, is_opaque_;      // By material.
    std::vector<std::array<float, 2>> radiance_iors_;  // Behind and before.
    LobeStack lobes_;
    LaneQueue<Walk> walking_;
    LaneQueue<Arrival> arrived_;  // At a surface.
    LaneQueue<TracedPath> exits_;
    int rays_ = 0;
};

}  // namespace scrim
