#pragma once

#include "core/lanes/queue.h"
#include "core/sampling/distribution.h"
#include "integrator/bidirectional/densities.h"
#include "integrator/bidirectional/focus.h"
#include "integrator/path/path_hooks.h"

namespace scrim {

/// A light path's first ray, or the last of the path tracer's, turned round.
struct EmittedRay {
    Int light;
    Vec3 point, direction;  // The point is anywhere on it.
};

/// How much of the picture's error light paths would take on along a ray.
struct EmissionMoment {
    EmittedRay ray;
    Float moment;   // Its part of their second moment,
    Float density;  // with the emission this dense.
    Float light;    // Its part of the picture.
};

/// Starts light paths. It picks a light, and then a direction for a local light or a place for a
/// distant one. The light's own sampler supplies the rest, as if that ray's far end were lit.
class EmissionSampler {
public:
    /// Until it is trained, it aims most of its rays at this sphere and around it.
    EmissionSampler(const Scene& scene, const BasicFocus<float>& view);

    struct Sample {
        Ray ray;
        Rgb flux;  // Over the density. Black where there is none.
        Int light;
        Mask is_distant;
        LightSums sums;
    };

    Sample sample(const Sobol& random, Float time) const;

    /// What the light path would have had on the way to `light.from`.
    LightSums sums_of(const DirectLight& light) const;

    /// Whether a ray that has met its first vertex there counts. Within a sphere none does, since
    /// the rays that shine inwards are never drawn.
    Mask reaches(Int light, const Vec3& point) const { return reaches(aim_of(light), point); }

    /// A sample's flux is as if its light had no range. This is the factor at its first vertex.
    Float fade_at(Int light, Float distance) const {
        return range_window(distance, aim_of(light).range);
    }

    /// With the choice of the light.
    Float pdf(const EmittedRay& ray) const { return pdf(aim_of(ray.light), ray); }

    /// Sends most rays from the delta lights straight at these points, as a start for `train`.
    void aim_at(const LaneQueue<Vec3>& points);

    /// Sends most rays where they lessen the second moment most, and the others as before.
    void train(const LaneQueue<EmissionMoment>& moments);

private:
    static constexpr int map_side = 64;
    static constexpr size_t bin_count = size_t{map_side} * map_side;

    template <class Real, class Whole>
    struct BasicAim {
        BasicFocus<Real> wide, view;  // For the blind rays. A third lies between them.
        BasicFocus<Real> learnt;
        Real learnt_share;
        Whole map;  // Of the learnt focus's sphere. The first is even.
        Real probability;
        Real usual_density;  // Of the rays that light the picture.
        Whole is_distant;
        Vector3<Real> centre;
        Real reach;  // The radius of a sphere around it, through which the rays are aimed.
        Real range;
        Real hollow_radius;  // Of a sphere. Infinite for a light that starts no paths.
        Real intensity;      // Its radiance, times the area or solid angle that it fills.
    };
    using Aim = BasicAim<Float, Int>;

    Aim aim_of(Int light) const { return gather_record<Aim>(aims_.data(), light); }
    static std::array<Focus, 3> blind_foci(const Aim& aim) {
        return {aim.view, Focus{aim.view.target, sqrt(aim.view.scale * aim.wide.scale)}, aim.wide};
    }
    static Mask reaches(const Aim& aim, const Vec3& point);
    Float pdf(const Aim& aim, const EmittedRay& ray) const;
    LightSums sums_of(const Aim& aim, const EmittedRay& ray, Float radiance) const;
    LightSample sample_light(Int light, const Vec3& from, const Vec3& u, Float time,
                             Float& radiance) const;

    Vec3 start_of_distant(const Aim& aim, const Ray& passing, Mask active) const;

    /// Where a ray falls on the learnt map.
    struct Bin {
        Int index;
        Float density;  // Among the rays, if the map were even.
    };
    static Bin bin_of(const Aim& aim, const EmittedRay& ray);

    // emission_training.cpp
    std::vector<double> refocus(const LaneQueue<EmissionMoment>& moments);
    void assign_maps(std::span<const double> worths);
    std::vector<double> fill_maps(const LaneQueue<EmissionMoment>& moments);
    void set_probabilities(std::span<const double> worths);
    void set_usual_densities(const LaneQueue<EmissionMoment>& moments);

    const Accelerator& accelerator_;
    const LightSet& lights_;
    float scene_radius_;
    std::vector<BasicAim<float, int32_t>> aims_;
    std::vector<float> blind_probabilities_;
    Distribution choice_;
    std::vector<float> map_densities_ = std::vector<float>(bin_count, 1);
    Distribution2D maps_{map_densities_, map_side};
};

}  // namespace scrim
