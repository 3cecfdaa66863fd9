// Any stack of lobes as a `kulla_conty`, from how it reflects head-on.
#include "bsdf/lobes/fresnel.h"
#include "bsdf/lobes/lobe_stack.h"

namespace scrim {

void LobeStack::add_controls(const SurfacePoint& at, const KullaContyControls& controls) {
    Entry& entry = next_entry(at, {LobeLabel::specular, 1});
    entry.sample = nullptr;
    entry.lobe.hold(controls);
}

void LobeStack::for_each_kulla_conty(
    const Frame& head_on,
    const std::function<void(const Frame&, const Rgb&, const KullaContyControls&)>& visit) const {
    Rgb matte(0), gloss(0);
    Float roughness = 0;
    Vec3 normal{0, 0, 0};
    const auto add = [&](Rgb& sum, const Entry& entry, const Rgb& color) {
        sum += color;
        normal += entry.frame.normal * mean(color);
    };
    for_each_value(
        head_on.to_world({0.6F, 0, 0.8F}), [&](int index, const Vec3&, const LobeValue& value) {
            if (entries_[index].is_matte())
                add(matte, entries_[index], where(value.pdf > 0, value.bsdf_cos / value.pdf));
        });

    aim_filters(head_on.normal);
    for (int index = 0; index < size_; ++index) {
        const Entry& entry = entries_[index];
        const LobeLabel label = entry.traits.label;
        const bool reflects = label == LobeLabel::specular || label == LobeLabel::second_specular;
        if (entry.sample == nullptr) {
            visit(entry.frame, entry.weight, entry.lobe.as<KullaContyControls>());
        } else if (entry.evaluate == nullptr) {
            if (reflects) add(gloss, entry, weight_of(index));
            if (label == LobeLabel::subsurface)
                add(matte, entry, entry.weight * entry.lobe.as<Bssrdf>().albedo);
        } else if (reflects || label == LobeLabel::boundary) {
            // GGX's density peaks at 1 / (4 pi alpha²). A lobe that is flat only returns what
            // another lost.
            const Vec3 to_viewer = entry.frame.to_local(head_on.normal);
            const auto [bsdf_cos, pdf] =
                entry.evaluate(entry.lobe, {-to_viewer.x, -to_viewer.y, to_viewer.z});
            const Float alpha = entry.alpha != nullptr
                                    ? entry.alpha(entry.lobe)
                                    : inverse_sqrt(4 * pi * max(pdf, 0.25F * inv_pi));
            const Mask counts = (pdf > 0) & (abs(pdf - to_viewer.z * inv_pi) > 1e-4F);
            const Rgb color = where(
                counts, weight_of(index) * (reflects ? bsdf_cos / pdf
                                                     : Rgb(head_on_reflectance(entry.traits.eta))));
            add(gloss, entry, color);
            roughness += sqrt(alpha) * mean(color);
        }
    }
    if (all(is_black(matte + gloss))) return;
    const Rgb f0 = saturate(gloss);
    visit(Frame::around(normalize_or(normal, head_on.normal)), Rgb(1),
          {saturate(ratio_or_zero(matte, 1 - f0)), f0, Rgb(0),
           saturate(roughness / max(mean(gloss), 1e-9F)), 0});
}

}  // namespace scrim
