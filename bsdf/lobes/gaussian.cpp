#include "bsdf/lobes/gaussian.h"

#include <numbers>

#include "bsdf/lobes/gaussian_table.h"

namespace scrim {

GaussianMicrofacets::GaussianMicrofacets(Float cone, Float anisotropy)
    : cone_(clamp(cone, narrowest_cone, widest_cone)),
      cone_position_(sqrt(cone_ * (1 / widest_cone))),
      anisotropy_(anisotropy) {
    const Float width = sin_cos(cone_).sin * (1 / std::sqrt(std::numbers::ln10_v<float>));
    const Float stretch = 1 + 1.5F * anisotropy;
    // A wide cone has no room to widen, so it only narrows across.
    const Float along = width * mix(Float(1), stretch, square(1 - cone_ * (1 / widest_cone)));
    width_ = {along, along / square(stretch)};
    sharpness_ = {1 / width_.x, 1 / width_.y};
    drawn_fraction_ = all(sharpness_.y > 4) ? 1 : 1 - exp(-min(square(sharpness_.y), 50));
    peak_ = sharpness_.x * sharpness_.y * inv_pi / drawn_fraction_;
}

GaussianMicrofacets::Value GaussianMicrofacets::evaluate(const Vec3& to_viewer,
                                                         const Vec3& to_light,
                                                         const Vec3& half) const {
    const Float falloff = square(half.x * sharpness_.x) + square(half.y * sharpness_.y);
    const Mask is_lit = is_above(to_viewer) & is_above(to_light) & (falloff < 20);
    if (none(is_lit)) return {0, 0};
    const Float density = where(is_lit, exp(-min(falloff, 50)) * peak_);
    const Float inverse = 1 / max(to_viewer.z + to_light.z, least_cosine);
    // The sum of the two cosines is 2 (v . h) h.z. See `sample` for the last factor.
    const Float facing = min(dot(to_viewer, half) / max(half.z * to_viewer.z, 1e-12F), 2);
    return {density * square(inverse), density * 0.5F * square(half.z) * inverse * facing};
}

/// A half vector and its mirror image are equally likely, so it takes each by the area that the
/// viewer sees of it.
LobeSample GaussianMicrofacets::sample(const Vec3& to_viewer, const Vec3& u) const {
    const Float radius = sqrt(-log(1 - u.x * drawn_fraction_));
    const auto [sin, cos] = sin_cos_turns(0.5F * u.y);
    const Vec2 tilt = Vec2{width_.x * cos, width_.y * sin} * radius;
    const Float rest = 1 - square(tilt.x) - square(tilt.y);
    const Float height = safe_sqrt(rest);
    const Float lean = tilt.x * to_viewer.x + tilt.y * to_viewer.y;
    const Float side = select((2 * u.z - 1) * height * to_viewer.z < lean, 1.F, -1.F);
    const Vec3 to_light = reflect(to_viewer, {side * tilt.x, side * tilt.y, height});
    return {to_light, (rest > 0) & is_above(to_viewer) & is_above(to_light)};
}

Float GaussianMicrofacets::width_along(Float squared_cosine) const {
    return 3 * sqrt(mix(square(width_.y), square(width_.x), squared_cosine));
}

/// The albedo changes within a few widths of the horizon, so that is where the nodes are.
Vec2 GaussianMicrofacets::position_of(const Vec3& direction) const {
    const Float along_x =
        square(direction.x) / max(square(direction.x) + square(direction.y), 1e-30F);
    return {position_of(direction.z, width_along(along_x)), sqrt(sqrt(along_x))};
}

Float GaussianMicrofacets::position_of(Float height, Float width) {
    height = max(height, 0);
    return sqrt(height * (1 + width) / (height + width));
}

Vec3 GaussianMicrofacets::direction_at(const Vec2& position) const {
    const Float along_x = square(position.y);
    const Float width = width_along(square(along_x));
    const Float x = square(max(position.x, 0.01F));
    const Float height = clamp(x * width / (1 + width - x), 2 * least_cosine, 1);
    return {complement(height) * along_x, complement(height) * complement(along_x), height};
}

Float GaussianMicrofacets::normaliser(const Vec3& direction) const {
    static const Table<2>& round_table = round_gaussian_normalisers();
    const Float round = round_table({position_of(direction.z, 3 * width_.x), cone_position_});
    if (all(anisotropy_ == 0)) return round;
    const auto [height, azimuth] = position_of(direction);
    return select(anisotropy_ == 0, round,
                  stretched_gaussian_normalisers()({height, azimuth, cone_position_, anisotropy_}));
}

void GaussianLobe::add(const Schlick& color, Float cone, Float anisotropy) {
    // Rough highlights reach angles at which they are brighter than the view suggests.
    const Float albedo = mean(color(mix(schlick_weight(to_viewer_.z), Float(0.5F), 0.02F)));
    if (none(albedo != 0)) return;
    const GaussianMicrofacets microfacets(cone, anisotropy);
    parts_[count_++] = {microfacets, color * Rgb(microfacets.normaliser(to_viewer_)), albedo};
    albedo_ += albedo;
}

LobeValue GaussianLobe::evaluate(const Vec3& to_light) const {
    const Vec3 half = normalize_or(to_viewer_ + to_light, {0, 0, 1});
    const Float weight = schlick_weight(angle_ == Angle::half ? dot(to_viewer_, half) : to_light.z);
    LobeValue sum{Rgb(0), 0};
    for (const Part& part : std::span(parts_).first(count_)) {
        const auto [raw, pdf] = part.microfacets.evaluate(to_viewer_, to_light, half);
        if (none(raw > 0)) continue;
        sum.bsdf_cos +=
            part.color(weight) * (raw * part.microfacets.normaliser(to_light) * max(to_light.z, 0));
        sum.pdf += pdf * part.albedo;
    }
    sum.pdf /= max(albedo_, 1e-30F);
    return sum;
}

LobeSample GaussianLobe::sample(const Vec3& u) const {
    if (count_ == 1) return parts_[0].microfacets.sample(to_viewer_, u);
    const Float probability = parts_[0].albedo / albedo_;
    const Mask is_first = u.x < probability;
    const Float reused =
        clamp(select(is_first, u.x / probability, (u.x - probability) / (1 - probability)), 0,
              almost_one);
    return select(is_first, parts_[0].microfacets, parts_[1].microfacets)
        .sample(to_viewer_, {reused, u.y, u.z});
}

}  // namespace scrim
