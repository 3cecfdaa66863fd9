#include "lights/emitters/beam.h"

namespace scrim {

Beam::Cone::Cone(Parameters& in, bool is_spot)
    : slide(is_spot ? ColorInput(in, "texture", Rgbf(1), ColorUse::reflectance_or_more,
                                 "A slide to project, which spans the cone.")
                    : ColorInput(Rgbf(1))) {
    // A profile is a beam already, which a cone that nobody asked for must not cut.
    const bool is_open = (!is_spot || in.has("ies")) && !in.has("cutoff_angle") && !slide.texture();
    const float end = in.number(
        "cutoff_angle", is_open ? 180 : 20, {0, 180},
        is_spot ? "Degrees from the axis at which the light ends. With `ies` and no slide, 180 by "
                  "default."
                : "Degrees from the shape's +z at which the light ends.");
    const float start =
        in.number("beam_width", is_open ? end : 0.75F * end, {0, 180},
                  "Degrees at which it starts to fade, by default three quarters of the cutoff.");
    falloff = in.choice<Falloff>("falloff", {"linear", "squared_cosine", "smoothstep"},
                                 "How it fades: evenly with the angle, as in glTF, or as in USD.");
    if (start > end) in.fail("beam_width", R"(must not exceed "cutoff_angle")");
    cutoff = radians(end);
    fade_width = std::max(radians(end - start), 1e-6F);
    cosine_width = std::max(std::cos(radians(start)) - std::cos(cutoff), 1e-3F);
}

Float Beam::Cone::fade_at(Float angle, const Vec3& direction) const {
    if (falloff == Falloff::squared_cosine)
        return square(
            saturate((direction.z / length(direction) - std::cos(cutoff)) / cosine_width));
    const Float share = saturate((cutoff - angle) / fade_width);
    return falloff == Falloff::linear ? share : smoothstep(share);
}

Beam::Beam(Parameters& in, Source source) {
    if (source != Source::point) cone_.emplace(in, source == Source::spot);
    if (source == Source::area && !in.has("cutoff_angle") && !in.has("beam_width")) {
        cone_.reset();
        in.note_idle({"falloff"}, R"(it has no "cutoff_angle")");
    }
    const IesProfile::Options options{
        in.flag("ies_normalize", false, "Divide the profile by its mean, as in UsdLux."),
        in.number("ies_angle_scale", 0, any_number,
                  "Above 0, it scales the profile's angles from the nadir. Below 0, it scales them "
                  "from the zenith.")};
    const std::optional<std::string> path = in.optional_file(
        "ies",
        "An [IES profile](lighting.md#ies-profiles), whose candela multiply the light. "
        "Its nadir is +z.");
    if (path)
        profile_ = in.loading(
            "ies", [&] { return std::make_shared<IesProfile>(read_ies(*path), options); });
    else
        in.note_idle({"ies_normalize", "ies_angle_scale"}, R"(it has no "ies")");
}

Rgb Beam::operator()(const Vec3& direction) const {
    const Float candela = profile_ ? (*profile_)(normalize_or(direction, {0, 0, 1})) : 1;
    if (!cone_) return Rgb(candela);
    const Float angle = atan2(sqrt(square(direction.x) + square(direction.y)), direction.z);
    Surface on_slide{};
    on_slide.uv =
        Vec2{0.5F, 0.5F} + direction.xy() * (0.5F / (direction.z * std::tan(cone_->cutoff)));
    return where(angle < cone_->cutoff,
                 cone_->slide(on_slide) * (candela * cone_->fade_at(angle, direction)));
}

float Beam::total() const {
    if (!cone_) return profile_ ? profile_->flux() : 4 * pi;
    return mean(cone_->slide.average()) *
           (profile_ ? std::min(profile_->flux(), solid_angle() * profile_->peak())
                     : solid_angle());
}

float Beam::solid_angle() const {
    return 4 * pi *
           (cone_ ? square(std::sin(0.5F * (cone_->cutoff - 0.5F * cone_->fade_width))) : 1);
}

Vec3f Beam::facing() const {
    const Vec3f of_cone(0, 0, cone_ ? std::max(std::cos(cone_->cutoff), 0.F) : 0);
    return profile_ && length(profile_->mean_direction()) > of_cone.z ? profile_->mean_direction()
                                                                      : of_cone;
}

}  // namespace scrim
