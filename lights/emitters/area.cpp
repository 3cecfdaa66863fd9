#include "lights/emitters/area.h"

#include "core/geometry/surface_context.h"
#include "core/geometry/triangle.h"

namespace scrim {

namespace {

class LightContext final : public SurfaceContext {
public:
    LightContext(const LightPlacement& placement, const Vec3& to_light, Int primitive)
        : placement_(placement), to_light_(to_light), primitive_(primitive) {}

    Sight sight() const override { return {-to_light_}; }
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
      group(read_light_group(in)),
      role(read_role(in, "its shape's")) {}

LightSample AreaLight::sample(const Vec3& from, const Vec3& u, Float time) const {
    if (!shape_) return {.to_light = {0, 0, 1}, .target = from, .weight = Rgb(0), .pdf = 1};
    if (placement_.motion.moves()) return sample_moving(from, u, time);
    const auto [surface, pdf, primitive] = shape_->sample(from, u);
    const Vec3 to_light = normalize(surface.position - from);
    return {to_light, surface.offset_origin(-to_light),
            where((pdf > 0) & is_finite(pdf), emitted_at_rest(surface, to_light, primitive) / pdf),
            pdf};
}

LightValue AreaLight::seen_along(const Ray& ray, const Surface& hit, Int primitive) const {
    if (!shape_) return {emitted(hit, ray.direction), 0};
    if (placement_.motion.moves()) return seen_moving(ray, hit, primitive);
    return {emitted_at_rest(hit, ray.direction, primitive),
            shape_->pdf(ray.origin, hit, primitive)};
}

LightSample AreaLight::sample_moving(const Vec3& from, const Vec3& u, Float time) const {
    const Affine<Float> forth = placement_.motion.at(time), back = inverted(forth);
    const Vec3 rest_from = back.point(from);
    const auto [rest, rest_pdf, primitive] = shape_->sample(rest_from, u);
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
            shape_->pdf(rest_from, rest, primitive) *
                density_ratio(rest_from, rest, ray.origin, hit, forth)};
}

LightBounds AreaLight::bounds() const {
    if (!placement_.motion.moves()) return bounds_;
    return {bounds_.centre, bounds_.radius + placement_.motion.travel_of(bounds_.centre)};
}

Rgb AreaLight::emitted_at_rest(const Surface& surface, const Vec3& to_light, Int primitive) const {
    if (!material_ && !emission_->radiance.texture()) return emitted(surface, to_light);
    const LightContext context(placement_, to_light, primitive);
    Surface within = surface;
    within.context = &context;
    return emitted(within, to_light);
}

Rgb AreaLight::emitted(const Surface& surface, const Vec3& to_light) const {
    Rgb radiance(0);
    if (emission_)
        radiance = where(dot(surface.shading_normal, to_light) < 0, emission_->radiance(surface));
    if (material_)
        radiance +=
            material_->look_up(Quantity::emission, SurfacePoint::seen_from(-to_light, surface));
    return radiance;
}

float AreaLight::power() const {
    if (!shape_) return 0;
    const float from_emitter = emission_ ? mean(emission_->radiance.average()) : 0;
    const float from_material = material_ ? mean(material_->traits().mean_emission) : 0;
    return pi * shape_->area() * (from_emitter + from_material);
}

extern const Plugin area_plugin{"emitter", "area", "Makes the shape that holds it an area light.",
                                construct<Emission>};

}  // namespace scrim
