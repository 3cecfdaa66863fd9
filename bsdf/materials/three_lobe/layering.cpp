#include "bsdf/materials/three_lobe/record.h"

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

Schlick flat(const Rgb& color) { return {color, color}; }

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
    const auto& [front, coats, back] = lower;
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
         mix(back.radius, upper.back.radius, fraction(back.subsurface, upper.back.subsurface))}};
}

/// What a coat lets in, by how much it blurs it.
struct Layering::Passage {
    Rgb narrow, glossy, diffuse;
    Float narrow_cone, glossy_cone;

    Rgb total() const { return narrow + glossy + diffuse; }
};

/// Light passes the coat twice, and the blurrier pass decides which lobe it joins.
Highlights Layering::under(const Passage& passage, const Highlights& lower) const {
    const Rgb narrow = square(passage.narrow);
    const Rgb glossy = square(passage.narrow + passage.glossy) - narrow;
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
                                const Schlick& exit) const {
    const Back& sheet = upper.back;
    const Passage passage{sheet.refraction.color.head_on + sheet.through,
                          sheet.specular.color.head_on, sheet.diffuse.head_on,
                          sheet.refraction.cone, sheet.specular.cone};
    const Highlights& base = lower.front.highlights;
    const Schlick highlights = base.specular.color + base.reflection.color +
                               lower.coats.specular.color + lower.coats.reflection.color;
    const Schlick diffuse =
        Schlick{lower.front.diffuse.head_on * exit.head_on,
                lower.front.diffuse.grazing * exit.grazing} *
            passage.total() +
        flat(highlights(view_weight_) *
             (square(passage.total()) - square(passage.narrow + passage.glossy)));
    return {{diffuse + upper.front.diffuse,
             mix(lower.front.diffuse_normal, upper.front.diffuse_normal,
                 fraction_of(mean(diffuse.mean()), mean(upper.front.diffuse.mean()))),
             under(passage, base)},
            merged(under(passage, lower.coats), upper.front.highlights),
            under(passage, lower.back, sheet, exit)};
}

void limit_energy(LayeredClosure& closure, const Vec3& to_viewer) {
    auto& [front, coats, back] = closure;
    const auto albedo_of = [&](const Highlights& pair) {
        return (pair.specular.color +
                pair.reflection.color)(schlick_weight(dot(to_viewer, normalize(pair.normal))));
    };
    const Rgb highlights = albedo_of(front.highlights) + albedo_of(coats);
    const Rgb rest = front.diffuse.mean() + back.diffuse.mean() + back.through + back.subsurface +
                     (back.specular.color + back.refraction.color)(schlick_weight(to_viewer.z));
    const Rgb factor = per_channel(
        [](Float own, Float others) { return select(own > 0, saturate((1 - others) / own), 1); },
        highlights, rest);
    front.highlights = scaled(front.highlights, factor);
    coats = scaled(coats, factor);
}

}  // namespace scrim::three_lobe
