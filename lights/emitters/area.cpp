#include "lights/emitters/area.h"

#include "core/geometry/surface_context.h"
#include "core/geometry/triangle.h"
#include "lights/shapes/patch_sampler.h"

namespace scrim {

namespace {

class LightContext final : public SurfaceContext {
public:
    LightContext(const LightPlacement& placement, const Vec3& to_light, Int primitive,
                 Float footprint)
        : placement_(placement),
          to_light_(to_light),
          primitive_(primitive),
          footprint_(footprint) {}

    Sight sight() const override { return {-to_light_}; }
    Float footprint() const override { return footprint_; }
    Int primitive() const override { return primitive_; }
    Affine<Float> to_object() const override { return placement_.to_object.lanes(); }

    Reading attribute(const std::string& name, const Vec3& position) const override {
        const Mesh* mesh = placement_.mesh.get();
        if (mesh == nullptr || !placement_.primvars->contains(name)) return {};
        const Vec2 weights = Triangle::gather(mesh->vertices.data(), mesh->faces.data(), primitive_)
                                 .weights_of(position);
        return {placement_.primvars->at(name).at(mesh->faces.data(), primitive_, weights), true};
    }

private:
    const LightPlacement& placement_;
    const Vec3& to_light_;
    Int primitive_;
    Float footprint_;
};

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
      beam(in, false) {}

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

LightSample AreaLight::sample(const Vec3& from, const Vec3& u, Float time) const {
    if (!shape_) return {.to_light = {0, 0, 1}, .target = from, .weight = Rgb(0), .pdf = 1};
    if (placement_.motion.moves()) return sample_moving(from, u, time);
    const auto [surface, pdf, primitive] = sample_shape(from, u);
    const Vec3 to_light = normalize(surface.position - from);
    return {to_light, surface.offset_origin(-to_light),
            where((pdf > 0) & is_finite(pdf), emitted_at_rest(surface, to_light, primitive) / pdf),
            pdf};
}

LightValue AreaLight::seen_along(const Ray& ray, const Surface& hit, Int primitive) const {
    if (!shape_) return {emitted(hit, ray.direction), 0};
    if (placement_.motion.moves()) return seen_moving(ray, hit, primitive);
    return {emitted_at_rest(hit, ray.direction, primitive), shape_pdf(ray.origin, hit, primitive)};
}

LightShape::Sample AreaLight::sample_shape(const Vec3& from, const Vec3& u) const {
    if (has_narrow_spread())
        return shape_->sample_in_cone(from, u, std::tan(emission_->half_spread));
    return patches_ ? patches_->sample(*shape_, material_ != nullptr, from, u)
                    : shape_->sample(from, u);
}

Float AreaLight::shape_pdf(const Vec3& from, const Surface& point, Int primitive) const {
    if (has_narrow_spread())
        return shape_->pdf_in_cone(from, point, std::tan(emission_->half_spread));
    return patches_ ? patches_->pdf(*shape_, material_ != nullptr, from, point, primitive)
                    : shape_->pdf(from, point, primitive);
}

LightSample AreaLight::sample_moving(const Vec3& from, const Vec3& u, Float time) const {
    const Affine<Float> forth = placement_.motion.at(time), back = inverted(forth);
    const Vec3 rest_from = back.point(from);
    const auto [rest, rest_pdf, primitive] = sample_shape(rest_from, u);
    const Surface surface = transformed(rest, forth, back);
    const Float pdf = rest_pdf * density_ratio(rest_from, rest, from, surface, forth);
    const Vec3 to_light = normalize(surface.position - from);
    const Rgb radiance = emitted_at_rest(rest, normalize(rest.position - rest_from), primitive);
    return {to_light, surface.offset_origin(-to_light),
            where((pdf > 0) & is_finite(pdf), radiance / pdf), pdf};
}

LightValue AreaLight::seen_moving(const Ray& ray, const Surface& hit, Int primitive) const {
    const Affine<Float> forth = placement_.motion.at(ray.time), back = inverted(forth);
    const Vec3 rest_from = back.point(ray.origin);
    const Surface rest = transformed(hit, back, forth);
    return {emitted_at_rest(rest, normalize(back.vector(ray.direction)), primitive),
            shape_pdf(rest_from, rest, primitive) *
                density_ratio(rest_from, rest, ray.origin, hit, forth)};
}

LightBounds AreaLight::bounds() const {
    if (!placement_.motion.moves()) return bounds_;
    return {bounds_.centre, bounds_.radius + placement_.motion.travel_of(bounds_.centre)};
}

Rgb AreaLight::emitted_at_rest(const Surface& surface, const Vec3& to_light, Int primitive,
                               Float footprint) const {
    if (!may_be_textured()) return emitted(surface, to_light);
    const LightContext context(placement_, to_light, primitive, footprint);
    Surface within = surface;
    within.context = &context;
    return emitted(within, to_light);
}

Rgb AreaLight::emitted(const Surface& surface, const Vec3& to_light) const {
    Rgb radiance(0);
    if (emission_) {
        const Float cosine = -dot(surface.shading_normal, to_light);
        radiance = where(cosine > 0, emission_->radiance(surface) * shaping(-to_light, cosine));
    }
    if (material_)
        radiance +=
            material_->look_up(Quantity::emission, SurfacePoint::seen_from(-to_light, surface));
    return radiance;
}

Rgb AreaLight::shaping(const Vec3& leaving, Float cosine) const {
    Rgb factor = gain_;
    if (emission_->half_spread < 0.5F * pi) factor *= emission_->spread_at(cosine);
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
    return shape_ ? pi * shape_->area() * average_radiance() * power_ratio_ : 0;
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
        return mean(emitted_at_rest(surface, direction, primitive, footprint));
    };
    const Float front = seen_along(-surface.shading_normal);
    return material_ ? max(front, seen_along(surface.shading_normal)) : front;
}

void AreaLight::make_patches(int survey_points) {
    if (!shape_ || !std::isnormal(shape_->area())) return;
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
        return dynamic_cast<const AreaLight*>(light.get());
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
