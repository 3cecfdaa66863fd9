#include "bsdf/lobes/diffuse.h"
#include "bsdf/materials/normals.h"
#include "bsdf/materials/three_lobe/highlight_fresnel.h"

namespace scrim::three_lobe {
namespace {

/// `weight_of(to_light)` has the mean of Schlick's weight.
template <class Weight>
struct SchlickDiffuseLobe {
    Vec3 to_viewer;
    Schlick color;
    Weight weight_of;

    LobeValue evaluate(const Vec3& to_light) const {
        return DiffuseLobe{to_viewer, color(weight_of(to_light))}.evaluate(to_light);
    }
    LobeSample sample(const Vec3& u) const { return DiffuseLobe{to_viewer, Rgb(1)}.sample(u); }
};

/// `above` is null, or the highlights whose true albedo dimmed the view. The same then shapes the
/// light's side, which keeps the lobe reciprocal.
void add_diffuse(const Schlick& color, const Highlights* above, LobeLabel label,
                 const SurfacePoint& at, LobeStack& lobes) {
    if (all(is_black(color.mean()))) return;
    const auto add = [&]<class Weight>(const SurfacePoint& point, const Weight& weight_of) {
        lobes.add(point, SchlickDiffuseLobe<Weight>{point.to_viewer, color, weight_of},
                  {label, mean(color.mean())});
    };
    if (above == nullptr) return add(at, [](const Vec3& v) { return schlick_weight(v.z); });
    const HighlightFresnel fresnel(*above);
    const Float scale = (1 - Schlick::mean_weight) / (1 - fresnel.mean());
    add(above->turned(at),
        [fresnel, scale](const Vec3& v) { return 1 - scale * (1 - fresnel(v)); });
}

void add_pair(const Highlight& broad, const Highlight& narrow, Float anisotropy, LobeLabel label,
              const SurfacePoint& at, LobeStack& lobes) {
    GaussianLobe lobe(at.to_viewer, label == LobeLabel::transmission ? GaussianLobe::Angle::light
                                                                     : GaussianLobe::Angle::half);
    lobe.add(broad.color, broad.cone, anisotropy);
    lobe.add(narrow.color, narrow.cone, anisotropy);
    if (any(lobe.albedo() != 0)) lobes.add(at, lobe, {label, lobe.albedo()});
}

void add_highlights(const Highlights& pair, LobeLabel label, const SurfacePoint& at,
                    LobeStack& lobes) {
    add_pair(pair.specular, pair.reflection, pair.anisotropy(), label, pair.turned(at), lobes);
}

void add_back(const Back& back, const Highlights* above, bool has_subsurface,
              const SurfacePoint& at, LobeStack& lobes) {
    const SurfacePoint beyond = at.seen_through();
    add_diffuse(back.diffuse, above, LobeLabel::backlight, beyond, lobes);
    add_pair(back.specular, back.refraction, 0, LobeLabel::transmission, beyond, lobes);
    if (any(~is_black(back.through))) lobes.add_pass_through(at, back.through);
    if (!has_subsurface) return;
    const Rgb reach = per_channel(
        [](Float radius) { return clamp(radius * exponential_per_cubic_radius, 1e-9F, 1e15F); },
        back.radius);
    const Float entering = max(back.entering, max_channel(back.subsurface));
    lobes.add_bssrdf(at,
                     {ratio_or_zero(back.subsurface, Rgb(entering)),
                      {reach, reach, reach},
                      {1, 0, 0},
                      int(Bssrdf::Model::random_walk)},
                     entering);
}

}  // namespace

void add_lobes_of(const LayeredClosure& closure, Parts parts, const SurfacePoint& at,
                  LobeStack& lobes) {
    const auto with_normal = [&](const Vec3& normal, auto&& add) {
        if (!parts.has_normals) return add(at);
        const ShadingPoint point = ShadingPoint::with_normal(at, normal);
        point.add(lobes, [&] { add(point.tilted); });
    };
    const Front& front = closure.front;
    const Highlights* above = parts.conserves_energy ? &front.highlights : nullptr;
    with_normal(front.diffuse_normal, [&](const SurfacePoint& tilted) {
        add_diffuse(front.diffuse, above, LobeLabel::diffuse, tilted, lobes);
    });
    with_normal(front.highlights.normal, [&](const SurfacePoint& tilted) {
        add_highlights(front.highlights, LobeLabel::specular, tilted, lobes);
    });
    if (parts.has_coats) {
        with_normal(closure.coats.normal, [&](const SurfacePoint& tilted) {
            add_highlights(closure.coats, LobeLabel::second_specular, tilted, lobes);
        });
    }
    if (parts.transmits) add_back(closure.back, above, parts.has_subsurface, at, lobes);
}

}  // namespace scrim::three_lobe
