#include "integrator/realtime/nearest_kulla_conty.h"

#include "bsdf/lobes/fresnel.h"

namespace scrim {
namespace {

/// Sums over the lobes. The normal and the roughness are weighted by their lobes' colours.
class ReflectanceSums {
public:
    /// Judged off the normal, where a diffuse lobe has about its mean value.
    void add_diffuse(const LobeEntry& entry, const Rgb& weight, const Vec3& to_light) {
        const auto [bsdf_cos, pdf] = entry.evaluate(entry.frame.to_local(to_light));
        add(diffuse_, entry, where(pdf > 0, bsdf_cos * weight / pdf));
    }

    void add_bssrdf(const LobeEntry& entry) {
        add(diffuse_, entry, entry.weight * entry.bssrdf().albedo);
    }

    void add_mirror(const LobeEntry& entry, const Rgb& weight) { add(specular_, entry, weight); }

    void add_glossy(const LobeEntry& entry, const Rgb& weight, const Vec3& normal) {
        const Vec3 to_viewer = entry.frame.to_local(normal);
        const auto [bsdf_cos, pdf] = entry.evaluate({-to_viewer.x, -to_viewer.y, to_viewer.z});
        // GGX's density peaks at 1 / (4 pi alpha²).
        const Float alpha = entry.kind() == LobeEntry::Kind::microfacet
                                ? entry.alpha()
                                : inverse_sqrt(4 * pi * max(pdf, 0.25F * inv_pi));
        // A lobe that is flat only returns what another lost.
        const Mask counts = (pdf > 0) & (abs(pdf - to_viewer.z * inv_pi) > 1e-4F);
        const Rgb reflectance =
            entry.is_specular() ? bsdf_cos / pdf : Rgb(head_on_reflectance(entry.traits.eta));
        const Rgb color = where(counts, weight * reflectance);
        add(specular_, entry, color);
        roughness_ += sqrt(alpha) * mean(color);
    }

    std::optional<KullaContyFit> fit(const Vec3& usual_normal) const {
        if (all(is_black(diffuse_ + specular_))) return std::nullopt;
        const Rgb f0 = saturate(specular_);
        // A mirror works from either side of its frame.
        const Vec3 facing = normal_ * sign(dot(normal_, usual_normal));
        return KullaContyFit{Frame::around(normalize_or(facing, usual_normal)),
                             {saturate(ratio_or_zero(diffuse_, 1 - f0)), f0, Rgb(0),
                              saturate(roughness_ / max(mean(specular_), 1e-9F)), 0}};
    }

private:
    void add(Rgb& sum, const LobeEntry& entry, const Rgb& color) {
        sum += color;
        normal_ += entry.frame.normal * mean(color);
    }

    Rgb diffuse_{0}, specular_{0};
    Float roughness_ = 0;
    Vec3 normal_{0, 0, 0};
};

}  // namespace

std::optional<KullaContyFit> nearest_kulla_conty(const LobeStack& lobes, const Frame& head_on) {
    ReflectanceSums sums;
    const Vec3 aslant = head_on.to_world({0.6F, 0, 0.8F});
    lobes.for_each_entry(aslant, [&](const LobeEntry& entry, const Rgb& weight) {
        if (entry.is_diffuse()) sums.add_diffuse(entry, weight, aslant);
    });
    lobes.for_each_entry(head_on.normal, [&](const LobeEntry& entry, const Rgb& weight) {
        if (entry.kind() == LobeEntry::Kind::bssrdf) sums.add_bssrdf(entry);
        if (entry.kind() == LobeEntry::Kind::delta && entry.is_specular())
            sums.add_mirror(entry, weight);
        if (!entry.is_delta() && (entry.is_specular() || entry.traits.label == LobeLabel::boundary))
            sums.add_glossy(entry, weight, head_on.normal);
    });
    return sums.fit(head_on.normal);
}

}  // namespace scrim
