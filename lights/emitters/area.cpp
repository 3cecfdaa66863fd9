#include "lights/emitters/area.h"

#include "core/geometry/surface_context.h"
#include "core/geometry/triangle.h"
#include "lights/shapes/patch_sampler.h"

namespace scrim {

namespace {

class LightContext final : public SurfaceContext {
public:
    LightContext(const LightPlacement& placement, const Vec3& to_light, const LightSite& site,
                 const Vec2& uv)
        : placement_(placement), to_light_(to_light), site_(site), uv_(uv) {}

    Sight sight() const override { return {-to_light_}; }
    Float footprint() const override { return site_.footprint; }
    Int primitive() const override { return site_.primitive; }
    Mask has_flipped_v() const override { return placement_.has_flipped_v; }
    Affine<Float> to_object() const override {
        const Affine<Float> own = placement_.to_object.lanes();
        return site_.to_shape != nullptr ? own * *site_.to_shape : own;
    }

    Reading attribute(const std::string& name, const Vec3& position) const override {
        if (placement_.instance_attributes && name.starts_with(instance_prefix))
            return read_instance_attribute(*placement_.instance_attributes, name,
                                           placement_.instance);
        if (!placement_.primvars || !placement_.primvars->contains(name)) return {};
        const Primvar& primvar = placement_.primvars->at(name);
        const Mesh* mesh = placement_.mesh.get();
        if (mesh == nullptr) {
            const bool has_pairs = primvar.interpolation == Primvar::Interpolation::segment_ends;
            const size_t segments = primvar.values.size() / (has_pairs ? 2 : 1);
            const Float along = saturate(uv_.y * segments - Float(site_.primitive));
            return {primvar.at(nullptr, site_.primitive, {along, 0}), true};
        }
        const Vec2 weights =
            Triangle::gather(*mesh, site_.primitive, site_.time)
                .weights_of(site_.to_shape != nullptr ? site_.to_shape->point(position) : position);
        return {primvar.at(mesh->faces.data(), site_.primitive, weights), true};
    }

private:
    const LightPlacement& placement_;
    const Vec3& to_light_;
    const LightSite& site_;
    const Vec2& uv_;
};

/// By how much a map enlarges a shape. It is exact if the shape is flat, or the map scales evenly.
float area_gain_of(const Transform& map, const LightBounds& shape) {
    const Transform cofactors = cofactors_of(map);
    if (squared_length(shape.facing) > 0.999F)
        return length(cofactors.vector(normalize(shape.facing)));
    return (length(cofactors.x) + length(cofactors.y) + length(cofactors.z)) / 3;
}

/// Turns a density per steradian into that of the same point and viewer under a map.
Float density_ratio(const Vec3& from, const Surface& point, const Vec3& moved_from,
                    const Surface& moved, const Affine<Float>& map) {
    const Float area_gain = abs(map.determinant()) / length(map.transposed(moved.normal));
    return per_steradian(1 / area_gain, moved_from, moved) / per_steradian(1, from, point);
}

}  // namespace

Emission::Emission(Parameters& in)
    : radiance(in, "radiance", Rgbf(1), ColorUse::light,
               "The radiance, on the side that the normal points to."),
      controls(read_light_controls(in, "its shape's")),
      is_normalized(in.flag("normalize", false,
                            "Divide `radiance` by the area, so that resizing keeps the power.")),
      half_spread(0.5F * radians(in.number(
                             "spread", 180, {1, 180},
                             "Narrows its light to a cone of this many degrees around the normal, "
                             "as a grid on a soft box does. The power stays."))),
      focus(in.number("focus", 0, {0, 1e4F},
                      "Dims it towards `focus_tint`, by the cosine to the normal to this power.")),
      focus_tint(in.color("focus_tint", Rgbf(0), ColorUse::reflectance_or_more,
                          "The factor on it at a grazing angle.")),
      beam(in, Beam::Source::area) {
    if (focus == 0) in.note_idle({"focus_tint"}, R"("focus" is 0)");
}

/// The light that passes a grid falls linearly with the tangent, as in Cycles.
Float Emission::spread_at(Float cosine) const {
    const double cotangent = 1 / std::tan(double(half_spread));
    return max(1 - complement(cosine) / cosine * float(cotangent), 0) *
           float(1 / (1 - half_spread * cotangent));
}

LightControls AreaLight::controls_of(const Emission* emission, const Material* material,
                                     Role role) {
    LightControls controls =
        emission != nullptr ? emission->controls : LightControls{material->traits().light_group};
    controls.role = role;
    return controls;
}

std::shared_ptr<const AreaLight> AreaLight::drawn_by(
    int instance, Motion motion, Role role, std::shared_ptr<const Primvars> attributes) const {
    const Transform map = motion.middle();
    const float area_gain = area_gain_of(map, bounds_);
    const Vec3f facing = inverse(map).transposed(bounds_.facing);
    const LightBounds extent{map.point(bounds_.centre),
                             bounds_.radius * extent_of(map) + motion.travel_of(bounds_.centre),
                             motion.moves() || !is_finite(normalize(facing))
                                 ? Vec3f(0, 0, 0)
                                 : normalize(facing) * length(bounds_.facing)};

    LightPlacement placement = placement_;
    placement.motion = std::move(motion);
    placement.instance = instance;
    placement.instance_attributes = std::move(attributes);
    if (is_normalized()) placement.area *= area_gain;
    const auto copy = std::make_shared<AreaLight>(emission_, material_, shape_, role, extent,
                                                  std::move(placement));
    copy->patches_ = patches_;
    copy->power_ratio_ = power_ratio_;
    copy->area_gain_ = area_gain;
    copy->keeps_angles_ = keeps_angles(map);
    return copy;
}

LightSample AreaLight::sample(const Vec3& from, const Vec3& u, Float time) const {
    if (is_carried()) return sample_carried(from, u, time);
    const auto [surface, pdf, primitive] = sample_shape(from, u, time);
    const Vec3 to_light = normalize(surface.position - from);
    return {to_light, surface.offset_origin(-to_light),
            where((pdf > 0) & is_finite(pdf), emitted(surface, to_light, {primitive, time}) / pdf),
            pdf};
}

LightValue AreaLight::seen_along(const Ray& ray, const Surface& hit, Int primitive) const {
    if (is_carried()) return seen_carried(ray, hit, primitive);
    return {emitted(hit, ray.direction, {primitive, ray.time}),
            shape_pdf(ray.origin, hit, primitive, ray.time)};
}

LightShape::Sample AreaLight::sample_shape(const Vec3& from, const Vec3& u, Float time) const {
    if (has_narrow_spread())
        return shape_->sample_in_cone(from, u, std::tan(emission_->half_spread));
    return patches_ ? patches_->sample(*shape_, material_ != nullptr, from, u)
                    : shape_->sample_at(from, u, time);
}

Float AreaLight::shape_pdf(const Vec3& from, const Surface& point, Int primitive,
                           Float time) const {
    if (has_narrow_spread())
        return shape_->pdf_in_cone(from, point, std::tan(emission_->half_spread));
    return patches_ ? patches_->pdf(*shape_, material_ != nullptr, from, point, primitive)
                    : shape_->pdf_at(from, point, primitive, time);
}

/// The textures of a shape that moves go with it. Those of an instance see where it stands.
LightSample AreaLight::sample_carried(const Vec3& from, const Vec3& u, Float time) const {
    const Affine<Float> forth = placement_.motion.at(time), back = inverted(forth);
    const Vec3 rest_from = back.point(from);
    const auto [rest, rest_pdf, primitive] = sample_shape(rest_from, u, time);
    const Surface surface = transformed(rest, forth, back);
    const Float pdf = rest_pdf * density_ratio(rest_from, rest, from, surface, forth);
    const Vec3 to_light = normalize(surface.position - from);
    const Rgb radiance =
        is_instanced() ? emitted(surface, to_light, {primitive, time, 0, &back})
                       : emitted(rest, normalize(rest.position - rest_from), {primitive, time});
    return {to_light, surface.offset_origin(-to_light),
            where((pdf > 0) & is_finite(pdf), radiance / pdf), pdf};
}

LightValue AreaLight::seen_carried(const Ray& ray, const Surface& hit, Int primitive) const {
    const Affine<Float> forth = placement_.motion.at(ray.time), back = inverted(forth);
    const Vec3 rest_from = back.point(ray.origin);
    const Surface rest = transformed(hit, back, forth);
    return {is_instanced()
                ? emitted(hit, ray.direction, {primitive, ray.time, 0, &back})
                : emitted(rest, normalize(back.vector(ray.direction)), {primitive, ray.time}),
            shape_pdf(rest_from, rest, primitive, ray.time) *
                density_ratio(rest_from, rest, ray.origin, hit, forth)};
}

LightBounds AreaLight::bounds() const {
    if (emission_ && !is_carried() && length(bounds_.facing) == 0)
        return {bounds_.centre, bounds_.radius,
                placement_.to_beam.transposed(emission_->beam.facing())};
    if (!placement_.motion.moves() || is_instanced()) return bounds_;
    return {bounds_.centre, bounds_.radius + placement_.motion.travel_of(bounds_.centre)};
}

Rgb AreaLight::emitted(const Surface& surface, const Vec3& to_light, const LightSite& site) const {
    if (!may_be_textured()) return emitted_within(surface, to_light, site);
    const LightContext context(placement_, to_light, site, surface.uv);
    Surface within = surface;
    within.context = &context;
    return emitted_within(within, to_light, site);
}

Rgb AreaLight::emitted_within(const Surface& surface, const Vec3& to_light,
                              const LightSite& site) const {
    Rgb radiance(0);
    if (emission_) {
        const Float cosine = -dot(surface.shading_normal, to_light);
        const Vec3 leaving =
            site.to_shape != nullptr ? site.to_shape->vector(-to_light) : -to_light;
        radiance = where(cosine > 0, emission_->radiance(surface) * shaping(leaving, cosine));
    }
    if (material_)
        radiance +=
            material_->look_up(Quantity::emission, SurfacePoint::seen_from(-to_light, surface));
    return radiance;
}

Rgb AreaLight::shaping(const Vec3& leaving, Float cosine) const {
    Rgb factor = gain_;
    if (emission_->half_spread < 0.5F * pi) factor *= emission_->spread_at(cosine);
    if (emission_->focus > 0)
        factor *= mix(Rgb(emission_->focus_tint), Rgb(1),
                      exp(log(max(cosine, 1e-9F)) * emission_->focus));
    if (!emission_->beam.is_even())
        factor *= emission_->beam(placement_.to_beam.lanes().vector(leaving));
    return factor;
}

float AreaLight::average_radiance() const {
    return (emission_
                ? mean(emission_->radiance.average() * gain_) * (emission_->beam.total() / (4 * pi))
                : 0) +
           (material_ ? mean(material_->traits().mean_emission) : 0);
}

float AreaLight::power() const {
    return pi * shape_->area() * average_radiance() * power_ratio_ * area_gain_;
}

std::shared_ptr<const AreaLight> AreaLight::with_patches(int survey_points) const {
    if (last_with_patches_.first != survey_points) {
        auto light = std::make_shared<AreaLight>(*this);
        light->last_with_patches_ = {};
        light->make_patches(survey_points);
        last_with_patches_ = {survey_points, light};
    }
    return last_with_patches_.second;
}

/// Seen head-on, from the brighter side.
Float AreaLight::brightness_at(const Surface& surface, Int primitive, Float footprint) const {
    const auto seen_along = [&](const Vec3& direction) {
        return mean(emitted(surface, direction, {primitive, 0.5F, footprint}));
    };
    const Float front = seen_along(-surface.shading_normal);
    if (!material_ || material_->traits().glows_most_in_front) return front;
    return max(front, seen_along(surface.shading_normal));
}

void AreaLight::make_patches(int survey_points) {
    if (shape_->deforms() || !std::isnormal(shape_->area())) return;
    const float average = average_radiance();
    if (!std::isnormal(average)) return;
    // A survey looks head-on, where a beam says little of the whole.
    if (may_be_textured() && !is_directed()) {
        constexpr float even_enough = 1.2F;
        Patches patches(*shape_, std::clamp(survey_points / 16, 16, Patches::usual_count));
        const auto survey_with = [&](int side) {
            return EmissionSurvey(*shape_, patches, side,
                                  [&](auto&&... at) { return brightness_at(at...) / average; });
        };
        // If a glance finds it even and finds all its light, no bright spot has been missed.
        const int side = std::max(int(std::sqrt(survey_points / patches.size())), 1);
        EmissionSurvey survey = survey_with(std::min(side, 2));
        if (survey.side < side && (survey.unevenness > even_enough || survey.mean < 0.9F))
            survey = survey_with(side);
        if (survey.unevenness > even_enough) {
            patches_ = std::make_shared<PatchSampler>(*shape_, std::move(patches), &survey);
            bounds_ = patches_->bounds();
            power_ratio_ = std::max(survey.mean, 1.F / 16);  // It may have missed a spot.
            return;
        }
    }
    patches_ = shape_->even_patches();
}

std::vector<LightPtr> with_patches(std::vector<LightPtr> lights) {
    const auto area_of = [](const LightPtr& light) {
        const auto* area = dynamic_cast<const AreaLight*>(light.get());
        return area != nullptr && area->placement().instance < 0 ? area : nullptr;
    };
    const size_t textured = std::ranges::count_if(lights, [&](const LightPtr& light) {
        return area_of(light) != nullptr && area_of(light)->may_be_textured();
    });
    // Many lights share the time and the memory that four would take.
    const auto survey_points =
        int(std::max<size_t>((1 << 22) / std::bit_ceil(std::max<size_t>(textured, 4)), 1));
    for (LightPtr& light : lights) {
        if (const AreaLight* area = area_of(light)) light = area->with_patches(survey_points);
    }
    return lights;
}

extern const Plugin area_plugin{"emitter", "area", "Makes the shape that holds it an area light.",
                                construct<Emission>};

}  // namespace scrim
