#include "bsdf/textures/al/blocks.h"

namespace scrim {
namespace {

constexpr const char* rest_attribute = "vertex_Pref";

PatternSpace::Kind read_space(Parameters& in, PatternSpace::Kind usual) {
    const std::vector<std::string> names{"world", "object", "Pref", "UV"};
    return PatternSpace::Kind(in.choice(
        "space", names[size_t(usual)], names,
        "Where the pattern is fixed. `Pref` is the mesh's `vertex_Pref`, or else `object`."));
}

std::optional<ColorInput> read_point(Parameters& in) {
    ColorInput point = read_values(in, "P", Rgbf(0), "A point to use in place of `space`.");
    return in.has("P") ? std::optional(std::move(point)) : std::nullopt;
}

/// Perlin and Hoffert 1989. Signed noise keeps its sign.
Float biased(Float x, Float bias) {
    return sign(x) *
           exp(clamp(log(max(abs(x), 1e-30F)) * log(max(bias, 1e-6F)) * (-1 / std::log(2.F)), -80,
                     80));
}

Float share_between(Float x, Float low, Float high) {
    return select(high != low, (x - low) / (high - low), select(x < low, 0.F, 1.F));
}

}  // namespace

PatternSpace::PatternSpace(Parameters& in, Kind usual, float usual_frequency)
    : kind_(read_space(in, usual)),
      point_(read_point(in)),
      frequency_(in, "frequency", usual_frequency, any_number, "A factor on the point.") {
    if (kind_ == Kind::rest) in.needs().optional.insert(rest_attribute);
    if (point_) in.note_idle({"space"}, "\"P\" is given");
}

Vec3 PatternSpace::point_at(const Surface& at) const {
    if (point_) return as_vector((*point_)(at));
    if (kind_ == Kind::world) return at.position;
    if (kind_ == Kind::uv) return {at.uv.x, at.uv.y, 0};
    const Vec3 in_object = context_of(at).to_object().point(at.position);
    if (kind_ == Kind::object) return in_object;
    const auto [rest, is_there] = context_of(at).attribute(rest_attribute, at.position);
    return select(is_there, as_vector(rest), in_object);
}

PatternSpace::Spot PatternSpace::operator()(const Surface& at) const {
    const Vec3 point = point_at(at);
    Float width = context_of(at).footprint();
    if (point_ || kind_ != Kind::world) {
        const Float du = width / length(at.dp_du), dv = width / length(at.dp_dv);
        width = length(point_at(stepped(at, {du, dv})) - point) * std::sqrt(0.5F);
    }
    const Float frequency = frequency_(at);
    return {point * frequency, where(is_finite(width), width * abs(frequency))};
}

Vec3 PatternSpace::normal_of(const Surface& at, const Vec3& normal) const {
    if (kind_ != Kind::object && kind_ != Kind::rest) return normal;
    return normalize(inverted(context_of(at).to_object()).transposed(normal));
}

Remap::Remap(Parameters& in)
    : input_min_(in, "rmp_input_min", 0, any_number, "The signal that becomes 0,"),
      input_max_(in, "rmp_input_max", 1, any_number, "and that which becomes 1."),
      contrast_(in, "rmp_contrast", 1, any_number, "Then a factor on the distance from"),
      pivot_(in, "rmp_contrast_pivot", 0.5F, any_number, "this value."),
      bias_(in, "rmp_bias", 0.5F, {-infinity, 1}, "Then what 0.5 becomes; below 0 is off."),
      gain_(in, "rmp_gain", 0.5F, {-infinity, 1},
            "Then an S-curve, steeper above 0.5; below 0 is off."),
      output_min_(in, "rmp_output_min", 0, any_number, "Then what 0 becomes,"),
      output_max_(in, "rmp_output_max", 1, any_number, "and what 1 does."),
      clamps_(in.flag("rmp_clamp_enable", true,
                      "Then clamp, which cuts off the negative half of noise,")),
      clamp_min_(in, "rmp_clamp_min", 0, any_number, "from this"),
      clamp_max_(in, "rmp_clamp_max", 1, any_number, "to this."),
      stretches_(in.flag("rmp_threshold", false, "Stretch the clamped range to 0 and 1.")) {
    if (!clamps_)
        in.note_idle({"rmp_clamp_min", "rmp_clamp_max", "rmp_threshold"}, "it does not clamp");
}

Float Remap::operator()(Float signal, const Surface& at) const {
    Float x = mix(pivot_(at), share_between(signal, input_min_(at), input_max_(at)), contrast_(at));
    if (const Float bias = bias_(at); any(bias != 0.5F)) x = select(bias < 0, x, biased(x, bias));
    if (const Float gain = gain_(at); any(gain != 0.5F)) {
        const Float half = 0.5F * biased(2 * min(x, 1 - x), 1 - gain);
        x = select(gain < 0, x, select(x < 0.5F, half, 1 - half));
    }
    x = mix(output_min_(at), output_max_(at), x);
    if (!clamps_) return x;
    const Float low = clamp_min_(at), high = clamp_max_(at);
    return stretches_ ? saturate(share_between(x, low, high)) : clamp(x, low, high);
}

}  // namespace scrim
