#pragma once

#include "bsdf/lobes/lobe.h"
#include "core/sampling/warp.h"

namespace scrim {

/// A thin layer of fibres that stand on end, as a linearly transformed cosine (Zeltner, Burley and
/// Chiang 2022). The three fits are MaterialX's.
class SheenLobe {
public:
    SheenLobe(const Vec3& to_viewer, const Rgb& color, Float roughness) {
        const Float x = saturate(to_viewer.z), y = max(roughness, 0.01F);
        width_ = y * (2.58126F * x + 0.813703F * y) / (1 + x * (0.310327F * x + 2.60994F * y));
        const Float shear = sqrt(1 - x) * (y - 1) * y * square(y) /
                            (2.54053e-5F + x * (1.71228F - 1.71506F * y) + 1.34174F * square(y));
        lean_ = normalize_or({to_viewer.x, to_viewer.y, 0}, {1, 0, 0}).xy() * shear;

        const Float spread =
            y * (0.0206607F + 1.58491F * y) / polynomial(y, 0.0379424F, 1.32227F, 1.F);
        const Float peak =
            y * polynomial(y, -0.193854F, -1.14885F, 1.7932F, 0.F, -0.95943F) / (0.046391F + y);
        const Float least = y * polynomial(y, 6.54023e-4F, -0.0207818F, 0.119681F) /
                            polynomial(y, 1.26264F, -1.92021F, 1.F);
        const Float bell = exp(-min(0.5F * square((x - peak) / spread), 80));
        opacity_ = where(is_above(to_viewer), saturate(0.39894228F * bell / spread + least));
        albedo_ = color * opacity_;
    }

    /// The fraction of the view that the fibres stop.
    Float opacity() const { return opacity_; }

    LobeValue evaluate(const Vec3& to_light) const {
        const Vec2 original = to_light.xy() * width_ + lean_ * to_light.z;
        const Float squared_length = square(original.x) + square(original.y) + square(to_light.z);
        const Float pdf = where(is_above(to_light),
                                inv_pi * to_light.z * square(width_ * reciprocal(squared_length)));
        return {albedo_ * pdf, pdf};
    }

    LobeSample sample(const Vec3& u) const {
        const Vec3 original = square_to_cosine_hemisphere(u.xy());
        const Vec2 aside = original.xy() - lean_ * original.z;
        return {normalize_or({aside.x, aside.y, width_ * original.z}, {0, 0, 1}), true};
    }

private:
    Float width_, opacity_;
    Vec2 lean_;
    Rgb albedo_;
};

}  // namespace scrim
