#pragma once

#include <span>

#include "core/geometry/surface_context.h"
#include "scene/scene.h"
#include "scene/view/sensor.h"

namespace scrim {

/// The surface that a ray hit, with all that its textures may ask about the hit.
class HitContext final : public SurfaceContext {
public:
    /// Every lane must hold a hit. `pdf` is that of the ray's direction, or 0 if it had no choice.
    HitContext(const Scene& scene, const Sensor& sensor, const Ray& ray, const Hit& hit,
               Int depth = 0, Float pdf = 0)
        : scene_(scene),
          sensor_(sensor),
          ray_(ray),
          hit_(hit),
          depth_(depth),
          pdf_(pdf),
          surface_(scene.geometry().surface_at(hit)) {
        surface_.context = this;
        if (!scene.bumped_shapes().empty()) add_bump();
        if (scene.has_smooth_tangents()) follow_smooth_tangents();
        keep_reflections_outside();
    }
    HitContext(const HitContext&) = delete;
    HitContext& operator=(const HitContext&) = delete;

    const Surface& surface() const { return surface_; }

    /// Looks for other surfaces in the same place. Rays that leave here then start clear of all.
    std::span<const CoincidentHit> find_coincident(Int ray_mask, Mask active);

    Sight sight() const override { return {-ray_.direction, hit_.distance, depth_}; }
    Float footprint() const override;
    Float pixel_footprint() const override;
    Int primitive() const override { return hit_.primitive; }
    Int strand() const override;
    Float handedness() const override;
    Float handedness_of_tangents() const override;
    Mask has_flipped_v() const override;
    Affine<Float> to_object() const override;
    Reading attribute(const std::string& name, const Vec3& position) const override;
    Neighbour probe(const Ray& ray) const override;

private:
    void add_bump();
    void follow_smooth_tangents();
    void keep_reflections_outside();
    Reading given_handedness() const;

    const Scene& scene_;
    const Sensor& sensor_;
    const Ray& ray_;
    const Hit& hit_;
    Int depth_;
    Float pdf_;
    Surface surface_;
    std::vector<CoincidentHit> coincident_;
};

}  // namespace scrim
