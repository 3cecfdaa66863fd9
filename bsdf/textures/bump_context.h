#pragma once

#include "core/geometry/surface_context.h"

namespace scrim {

/// A surface as a bump's textures see it. Its footprint is the pixel's alone, because camera paths
/// and light paths must agree on whether a lobe is rough.
class BumpContext final : public SurfaceContext {
public:
    explicit BumpContext(const Surface& at, float detail_step = 0)
        : hit_(context_of(at)),
          surface_(at),
          footprint_(hit_.pixel_footprint()),
          detail_step_(detail_step) {
        surface_.context = this;
    }
    BumpContext(const BumpContext&) = delete;
    BumpContext& operator=(const BumpContext&) = delete;

    const Surface& surface() const { return surface_; }

    Float footprint() const override { return footprint_; }
    float detail_step() const override { return detail_step_; }

    Sight sight() const override { return hit_.sight(); }
    Int primitive() const override { return hit_.primitive(); }
    Int strand() const override { return hit_.strand(); }
    Float handedness() const override { return hit_.handedness(); }
    Float handedness_of_tangents() const override { return hit_.handedness_of_tangents(); }
    Mask has_flipped_v() const override { return hit_.has_flipped_v(); }
    Affine<Float> to_object() const override { return hit_.to_object(); }
    Reading attribute(const std::string& name, const Vec3& position) const override {
        return hit_.attribute(name, position);
    }
    Neighbour probe(const Ray& ray) const override { return hit_.probe(ray); }

private:
    const SurfaceContext& hit_;
    Surface surface_;
    Float footprint_;
    float detail_step_;
};

}  // namespace scrim
