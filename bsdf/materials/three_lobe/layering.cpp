#include "bsdf/materials/three_lobe/highlight_fresnel.h"

namespace scrim::three_lobe {
namespace {

/// The second's share of the two.
Float fraction_of(Float first, Float second) {
    return where(second > 0, second / (first + second));
}

Highlight scaled(const Highlight& highlight, const Rgb& factor) {
    return {highlight.color * factor, highlight.cone};
}

Highlights scaled(const Highlights& pair, const Rgb& factor) {
    return {scaled(pair.specular, factor), scaled(pair.reflection, factor), pair.normal,
            pair.grain};
}

/// Never sharper than either.
Highlight blurred(const Highlight& highlight, const Rgb& factor, Float cone) {
    return {highlight.color * factor, sqrt(square(highlight.cone) + square(cone))};
}

}  // namespace

LayeredClosure LayeredClosure::hole() {
    LayeredClosure nothing{};
    nothing.front.diffuse_normal = nothing.front.highlights.normal =
        nothing.coats.normal = {0, 0, 1};
    nothing.back.through = Rgb(1);
    return nothing;
}

Highlight Layering::merged(const Highlight& a, const Highlight& b) const {
    return {a.color + b.color, mix(a.cone, b.cone, fraction_of(energy_of(a), energy_of(b)))};
}

Highlights Layering::merged(const Highlights& a, const Highlights& b) const {
    const Float fraction = fraction_of(energy_of(a.specular) + energy_of(a.reflection),
                                       energy_of(b.specular) + energy_of(b.reflection));
    return {merged(a.specular, b.specular), merged(a.reflection, b.reflection),
            mix(a.normal, b.normal, fraction), mix(a.grain, b.grain, fraction)};
}

LayeredClosure Layering::blended(const LayeredClosure& lower, const LayeredClosure& upper,
                                 Float presence) const {
    const Rgb below(1 - presence);
    const Rgb above(presence);
    const auto blend = [&](const auto& a, const auto& b) {
        return merged(scaled(a, below), scaled(b, above));
    };
    const auto fraction = [&](const Rgb& a, const Rgb& b) {
        return fraction_of(mean(a * below), mean(b * above));
    };
    const auto& [front, coats, back, reflected] = lower;
    return {
        {front.diffuse * below + upper.front.diffuse * above,
         mix(front.diffuse_normal, upper.front.diffuse_normal,
             fraction(front.diffuse.mean(), upper.front.diffuse.mean())),
         blend(front.highlights, upper.front.highlights)},
        blend(coats, upper.coats),
        {back.diffuse * below + upper.back.diffuse * above,
         blend(back.specular, upper.back.specular), blend(back.refraction, upper.back.refraction),
         back.through * below + upper.back.through * above,
         back.subsurface * below + upper.back.subsurface * above,
         mix(back.entering, upper.back.entering, presence),
         mix(back.radius, upper.back.radius, fraction(back.subsurface, upper.back.subsurface))},
        reflected * below + upper.reflected * above};
}

/// What a coat lets in, by how much it blurs it.
struct Layering::Passage {
    Rgb narrow, glossy, diffuse;
    Float narrow_cone, glossy_cone;
    Float second_pass;  // A factor on all three.

    Rgb total() const { return narrow + glossy + diffuse; }
    Rgb twice(const Rgb& once) const { return square(once) * second_pass; }
};

/// Light passes the coat twice, and the blurrier pass decides which lobe it joins.
Highlights Layering::under(const Passage& passage, const Highlights& lower) const {
    const Rgb narrow = passage.twice(passage.narrow);
    const Rgb glossy = passage.twice(passage.narrow + passage.glossy) - narrow;
    return {merged(blurred(lower.specular, narrow, passage.narrow_cone),
                   merged(blurred(lower.specular, glossy, passage.glossy_cone),
                          blurred(lower.reflection, glossy, passage.glossy_cone))),
            blurred(lower.reflection, narrow, passage.narrow_cone), lower.normal, lower.grain};
}

Back Layering::under(const Passage& passage, const Back& lower, const Back& upper,
                     const Schlick& exit) const {
    const Highlight hole{flat(lower.through), 0};
    const Highlight all_narrow = merged(lower.refraction, hole);
    const Rgb tint = passage.total() * exit.mean();
    const Rgb subsurface = lower.subsurface * tint;
    return {
        lower.diffuse * passage.total() +
            flat(passage.diffuse * (lower.specular.color + all_narrow.color)(view_weight_)),
        merged(blurred(lower.specular, passage.narrow, passage.narrow_cone),
               blurred(merged(lower.specular, all_narrow), passage.glossy, passage.glossy_cone)),
        merged(blurred(lower.refraction, passage.narrow, passage.narrow_cone),
               blurred(hole, upper.refraction.color.head_on, passage.narrow_cone)),
        lower.through * upper.through,
        subsurface + upper.subsurface,
        lower.entering * max_channel(tint) + upper.entering,
        mix(lower.radius, upper.radius, fraction_of(mean(subsurface), mean(upper.subsurface)))};
}

LayeredClosure Layering::coated(const LayeredClosure& lower, const LayeredClosure& upper,
                                const Exit& exit) const {
    const Back& sheet = upper.back;
    const Passage passage{sheet.refraction.color.head_on + sheet.through,
                          sheet.specular.color.head_on,
                          sheet.diffuse.head_on,
                          sheet.refraction.cone,
                          sheet.specular.cone,
                          exit.highlights};
    const Rgb unscattered = passage.twice(passage.narrow + passage.glossy);
    const Schlick diffuse = Schlick{lower.front.diffuse.head_on * exit.diffuse.head_on,
                                    lower.front.diffuse.grazing * exit.diffuse.grazing} *
                                passage.total() +
                            flat(lower.reflected * (passage.twice(passage.total()) - unscattered));
    return {{diffuse + upper.front.diffuse,
             mix(lower.front.diffuse_normal, upper.front.diffuse_normal,
                 fraction_of(mean(diffuse.mean()), mean(upper.front.diffuse.mean()))),
             under(passage, lower.front.highlights)},
            merged(under(passage, lower.coats), upper.front.highlights),
            under(passage, lower.back, sheet, exit.diffuse),
            lower.reflected * unscattered + upper.reflected};
}

void match_energy(LayeredClosure& closure, Parts parts, const SurfacePoint& facing) {
    Rgb albedo = reflected_by(closure.front.highlights, parts, facing).albedo;
    if (parts.has_coats) albedo += reflected_by(closure.coats, parts, facing).albedo;
    const Rgb factor = ratio_or_zero(closure.reflected, albedo);
    closure.front.highlights = scaled(closure.front.highlights, factor);
    closure.coats = scaled(closure.coats, factor);
}

}  // namespace scrim::three_lobe
