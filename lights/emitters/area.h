#pragma once

#include "bsdf/material.h"
#include "bsdf/textures/input.h"
#include "core/math/motion.h"
#include "lights/emitters/beam.h"
#include "lights/light.h"
#include "lights/shapes/light_shape.h"

namespace scrim {

/// What `<emitter type="area">` says. Each shape that holds it makes a light of its own from it.
struct Emission final : Object {
    explicit Emission(Parameters& in);
    Emission(LightControls given, const Rgbf& constant, Beam shaping)
        : radiance(constant), controls(std::move(given)), beam(std::move(shaping)) {}

    /// The factor on a ray at this cosine to the normal. It keeps the power as it is.
    Float spread_at(Float cosine) const;

    ColorInput radiance;
    LightControls controls;
    bool is_normalized = false;
    float half_spread = 0.5F * pi;
    float focus = 0;
    Rgbf focus_tint{0};
    Beam beam;
};

/// What an emissive shape's textures and motion need, beside a way to sample it.
struct LightPlacement {
    Transform to_object;
    std::shared_ptr<const Mesh> mesh;          // Null for other forms.
    std::shared_ptr<const Primvars> primvars;  // Null unless a texture reads one.
    Motion motion;                             // From where the shape stands.
    Transform to_beam;
    float area = 1;  // Of all the shapes that share a normalised emitter.
    bool has_flipped_v = false;

    int instance = -1;  // If one draws it. The motion is then the instance's.
    std::shared_ptr<const Primvars> instance_attributes;
};

/// What a light's textures may ask about a point, beside its surface.
struct LightSite {
    Int primitive;
    Float time = 0.5F, footprint = 0;
    const Affine<Float>* to_shape = nullptr;  // From the world, in an instance.
};

/// A shape that emits, by an emitter or a material or both.
class AreaLight final : public Light {
public:
    AreaLight(std::shared_ptr<const Emission> emission, MaterialPtr material,
              std::shared_ptr<const LightShape> shape, Role role, const LightBounds& extent = {},
              LightPlacement placement = {})
        : Light(controls_of(emission.get(), material.get(), role)),
          emission_(std::move(emission)),
          material_(std::move(material)),
          shape_(std::move(shape)),
          bounds_(extent),
          placement_(std::move(placement)),
          gain_(controls().gain / placement_.area) {}

    /// The same light from another shape.
    std::shared_ptr<const AreaLight> over(std::shared_ptr<const LightShape> shape,
                                          const LightBounds& extent,
                                          LightPlacement placement) const {
        return std::make_shared<AreaLight>(emission_, material_, std::move(shape), role(), extent,
                                           std::move(placement));
    }

    /// The copy that an instance draws. It shares the patches of this one.
    std::shared_ptr<const AreaLight> drawn_by(int instance, Motion motion, Role role,
                                              std::shared_ptr<const Primvars> attributes) const;

    const LightPlacement& placement() const { return placement_; }
    bool is_normalized() const { return emission_ && emission_->is_normalized; }
    bool has_emitter() const { return emission_ != nullptr; }

    /// Whether its brightness may vary over its surface.
    bool may_be_textured() const { return material_ || emission_->radiance.texture(); }

    /// The same light, sampled by patches if it is large or textured. A texture is looked up at
    /// about `survey_points`. The result is kept, so one thread at a time may call this.
    std::shared_ptr<const AreaLight> with_patches(int survey_points) const;

    LightSample sample(const Vec3& from, const Vec3& u, Float time) const override;
    float power() const override;
    LightBounds bounds() const override;
    float concentration() const override {
        return emission_ ? 4 * pi / emission_->beam.solid_angle() : 1;
    }
    bool is_sphere() const override { return !patches_ && shape_->is_sphere(); }

    /// For a ray that hit the light's shape, on the face numbered `primitive`.
    LightValue seen_along(const Ray& ray, const Surface& hit, Int primitive) const;

private:
    static LightControls controls_of(const Emission* emission, const Material* material, Role role);
    bool is_directed() const {
        return emission_ && (emission_->half_spread < 0.5F * pi || !emission_->beam.is_even());
    }
    bool has_narrow_spread() const {
        return emission_ && emission_->half_spread < 1 && !material_ && shape_->is_flat() &&
               keeps_angles_;
    }
    float average_radiance() const;
    void make_patches(int survey_points);
    Float brightness_at(const Surface& surface, Int primitive, Float footprint) const;

    LightShape::Sample sample_shape(const Vec3& from, const Vec3& u, Float time) const;
    Float shape_pdf(const Vec3& from, const Surface& point, Int primitive, Float time) const;

    // For a light that its motion or an instance carries away from its shape.
    bool is_instanced() const { return placement_.instance >= 0; }
    bool is_carried() const { return placement_.motion.moves() || is_instanced(); }
    LightSample sample_carried(const Vec3& from, const Vec3& u, Float time) const;
    LightValue seen_carried(const Ray& ray, const Surface& hit, Int primitive) const;

    /// Textures must look the same to a sample as to a ray, so both get the light's own context.
    Rgb emitted(const Surface& surface, const Vec3& to_light, const LightSite& site) const;
    Rgb emitted_within(const Surface& surface, const Vec3& to_light, const LightSite& site) const;
    Rgb shaping(const Vec3& leaving, Float cosine) const;

    std::shared_ptr<const Emission> emission_;
    MaterialPtr material_;
    std::shared_ptr<const LightShape> shape_;
    LightBounds bounds_;
    LightPlacement placement_;
    Rgbf gain_;
    float area_gain_ = 1;  // These two are of an instance's map.
    bool keeps_angles_ = true;

    std::shared_ptr<const PatchSampler> patches_;
    float power_ratio_ = 1;  // Of what a survey found, to what the textures' averages say.
    mutable std::pair<int, std::shared_ptr<const AreaLight>> last_with_patches_;
};

/// Gives patches to the area lights that gain by them.
std::vector<LightPtr> with_patches(std::vector<LightPtr> lights);

}  // namespace scrim
