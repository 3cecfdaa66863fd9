#include "bsdf/lobes/diffuse.h"
#include "bsdf/materials/normals.h"
#include "bsdf/materials/three_lobe/record.h"

namespace scrim::three_lobe {
namespace {

struct SchlickDiffuseLobe {
    Vec3 to_viewer;
    Schlick color;

    LobeValue evaluate(const Vec3& to_light) const {
        return DiffuseLobe{to_viewer, color(schlick_weight(to_light.z))}.evaluate(to_light);
    }
    LobeSample sample(const Vec3& u) const { return DiffuseLobe{to_viewer, Rgb(1)}.sample(u); }
};

void add_diffuse(const Schlick& color, LobeLabel label, const SurfacePoint& at, LobeStack& lobes) {
    if (all(is_black(color.mean()))) return;
    lobes.add(at, SchlickDiffuseLobe{at.to_viewer, color}, {label, mean(color.mean())});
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
    const Float anisotropy = sqrt(square(pair.grain.x) + square(pair.grain.y));
    add_pair(pair.specular, pair.reflection, anisotropy, label,
             all(anisotropy == 0)
                 ? at
                 : at.turned_by(where(anisotropy > 0, 0.5F * turns_of(pair.grain.x, pair.grain.y))),
             lobes);
}

void add_back(const Back& back, bool has_subsurface, const SurfacePoint& at, LobeStack& lobes) {
    const SurfacePoint beyond = at.seen_through();
    add_diffuse(back.diffuse, LobeLabel::backlight, beyond, lobes);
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
    with_normal(front.diffuse_normal, [&](const SurfacePoint& tilted) {
        add_diffuse(front.diffuse, LobeLabel::diffuse, tilted, lobes);
    });
    with_normal(front.highlights.normal, [&](const SurfacePoint& tilted) {
        add_highlights(front.highlights, LobeLabel::specular, tilted, lobes);
    });
    if (parts.has_coats) {
        with_normal(closure.coats.normal, [&](const SurfacePoint& tilted) {
            add_highlights(closure.coats, LobeLabel::second_specular, tilted, lobes);
        });
    }
    if (parts.transmits) add_back(closure.back, parts.has_subsurface, at, lobes);
}

}  // namespace scrim::three_lobe
