#include "bsdf/materials/three_lobe/record.h"

namespace scrim::three_lobe {
namespace {

/// The second's share of the two.
Float share_of(Float first, Float second) { return where(second > 0, second / (first + second)); }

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

Surfacing Surfacing::hole() {
    Surfacing nothing{};
    nothing.front.diffuse_normal = nothing.front.highlights.normal =
        nothing.coats.normal = {0, 0, 1};
    nothing.back.through = Rgb(1);
    return nothing;
}

Highlight Layering::merged(const Highlight& a, const Highlight& b) const {
    return {a.color + b.color, mix(a.cone, b.cone, share_of(energy_of(a), energy_of(b)))};
}

Highlights Layering::merged(const Highlights& a, const Highlights& b) const {
    const Float share = share_of(energy_of(a.specular) + energy_of(a.reflection),
                                 energy_of(b.specular) + energy_of(b.reflection));
    return {merged(a.specular, b.specular), merged(a.reflection, b.reflection),
            mix(a.normal, b.normal, share), mix(a.grain, b.grain, share)};
}

Surfacing Layering::blended(const Surfacing& lower, const Surfacing& upper, Float presence) const {
    const Rgb below(1 - presence);
    const Rgb above(presence);
    const auto blend = [&](const auto& a, const auto& b) {
        return merged(scaled(a, below), scaled(b, above));
    };
    const auto share = [&](const Rgb& a, const Rgb& b) {
        return share_of(mean(a * below), mean(b * above));
    };
    const auto& [front, coats, back] = lower;
    return {
        {front.diffuse * below + upper.front.diffuse * above,
         mix(front.diffuse_normal, upper.front.diffuse_normal,
             share(front.diffuse.mean(), upper.front.diffuse.mean())),
         blend(front.highlights, upper.front.highlights)},
        blend(coats, upper.coats),
        {back.diffuse * below + upper.back.diffuse * above,
         blend(back.specular, upper.back.specular), blend(back.refraction, upper.back.refraction),
         back.through * below + upper.back.through * above,
         back.buried * below + upper.back.buried * above,
         mix(back.entering, upper.back.entering, presence),
         mix(back.radius, upper.back.radius, share(back.buried, upper.back.buried))}};
}

/// What a coat lets in, by how much it blurs it.
struct Layering::Passage {
    Rgb sharp, glossy, matte;
    Float sharp_cone, glossy_cone;

    Rgb total() const { return sharp + glossy + matte; }
};

/// Light passes the coat twice, and the blurrier pass decides which lobe it joins.
Highlights Layering::under(const Passage& passage, const Highlights& lower) const {
    const Rgb sharp = square(passage.sharp);
    const Rgb glossy = square(passage.sharp + passage.glossy) - sharp;
    return {merged(blurred(lower.specular, sharp, passage.sharp_cone),
                   merged(blurred(lower.specular, glossy, passage.glossy_cone),
                          blurred(lower.reflection, glossy, passage.glossy_cone))),
            blurred(lower.reflection, sharp, passage.sharp_cone), lower.normal, lower.grain};
}

Back Layering::under(const Passage& passage, const Back& lower, const Back& upper,
                     const Schlick& exit) const {
    const Highlight hole{flat(lower.through), 0};
    const Highlight all_sharp = merged(lower.refraction, hole);
    const Rgb tint = passage.total() * exit.mean();
    const Rgb buried = lower.buried * tint;
    return {lower.diffuse * passage.total() +
                flat(passage.matte * (lower.specular.color + all_sharp.color)(view_weight_)),
            merged(blurred(lower.specular, passage.sharp, passage.sharp_cone),
                   blurred(merged(lower.specular, all_sharp), passage.glossy, passage.glossy_cone)),
            merged(blurred(lower.refraction, passage.sharp, passage.sharp_cone),
                   blurred(hole, upper.refraction.color.head_on, passage.sharp_cone)),
            lower.through * upper.through,
            buried + upper.buried,
            lower.entering * max_channel(tint) + upper.entering,
            mix(lower.radius, upper.radius, share_of(mean(buried), mean(upper.buried)))};
}

Surfacing Layering::coated(const Surfacing& lower, const Surfacing& upper,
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
             (square(passage.total()) - square(passage.sharp + passage.glossy)));
    return {{diffuse + upper.front.diffuse,
             mix(lower.front.diffuse_normal, upper.front.diffuse_normal,
                 share_of(mean(diffuse.mean()), mean(upper.front.diffuse.mean()))),
             under(passage, base)},
            merged(under(passage, lower.coats), upper.front.highlights),
            under(passage, lower.back, sheet, exit)};
}

void limit_energy(Surfacing& surfacing, const Vec3& to_viewer) {
    auto& [front, coats, back] = surfacing;
    const auto albedo_of = [&](const Highlights& pair) {
        return (pair.specular.color +
                pair.reflection.color)(schlick_weight(dot(to_viewer, normalize(pair.normal))));
    };
    const Rgb highlights = albedo_of(front.highlights) + albedo_of(coats);
    const Rgb rest = front.diffuse.mean() + back.diffuse.mean() + back.through + back.buried +
                     (back.specular.color + back.refraction.color)(schlick_weight(to_viewer.z));
    const Rgb factor = per_channel(
        [](Float own, Float others) { return select(own > 0, saturate((1 - others) / own), 1); },
        highlights, rest);
    front.highlights = scaled(front.highlights, factor);
    coats = scaled(coats, factor);
}

}  // namespace scrim::three_lobe
