// The highlight of Smits, "Reflection Model Design for WALL-E and Up".
#pragma once

#include "bsdf/lobes/fresnel.h"
#include "bsdf/lobes/lobe.h"
#include "core/math/table.h"

namespace scrim {

/// Schlick's blend between two colours. Any factor that the angle does not change folds into them.
struct Schlick {
    static constexpr float mean_weight = 1.F / 21;

    Rgb head_on, grazing;

    Rgb operator()(Float weight) const { return mix(head_on, grazing, weight); }

    /// Under even light.
    Rgb mean() const { return (*this)(mean_weight); }

    friend Schlick operator*(const Schlick& s, const Rgb& c) {
        return {s.head_on * c, s.grazing * c};
    }
    friend Schlick operator+(const Schlick& a, const Schlick& b) {
        return {a.head_on + b.head_on, a.grazing + b.grazing};
    }
};

/// A Gaussian of the half vector's part in the tangent plane.
class GaussianMicrofacets {
public:
    static constexpr float narrowest_cone = radians(0.05F);
    static constexpr float widest_cone = radians(60);

    GaussianMicrofacets() = default;

    /// `cone` holds the half vectors above a tenth of the peak. `anisotropy`, up to 1, widens it
    /// along x and narrows it along y.
    GaussianMicrofacets(Float cone, Float anisotropy);

    struct Value {
        Float raw;  // The talk's G, whose albedo is only near 1.
        Float pdf;
    };

    Value evaluate(const Vec3& to_viewer, const Vec3& to_light, const Vec3& half) const;
    LobeSample sample(const Vec3& to_viewer, const Vec3& u) const;

    /// G times this for both directions has an albedo of 1, and is still reciprocal.
    Float normaliser(const Vec3& direction) const;

    bool is_wide() const { return any(cone_ > radians(18)); }

    /// Its own place in a table, by the root of the cone and the anisotropy.
    Vec2 position() const { return {cone_position_, anisotropy_}; }
    static GaussianMicrofacets at(const Vec2& position) {
        return {square(position.x) * widest_cone, position.y};
    }

    /// A direction's place in the normaliser's table, by its height and its azimuth.
    Vec2 position_of(const Vec3& direction) const;
    Vec3 direction_at(const Vec2& position) const;

private:
    Float width_along(Float squared_cosine) const;
    static Float position_of(Float height, Float width);

    Float cone_, cone_position_, anisotropy_, peak_;
    Vec2 width_;            // Over which the Gaussian falls by e.
    Vec2 sharpness_;        // One over that.
    Float drawn_fraction_;  // Of the Gaussian, which sampling cuts off outside the unit disk.
};

/// One or two such highlights that share a half vector.
class GaussianLobe {
public:
    /// Whether the colours blend by the angle to the half vector, or by that of the light to the
    /// normal.
    enum class Angle { half, light };

    GaussianLobe(const Vec3& to_viewer, Angle angle) : to_viewer_(to_viewer), angle_(angle) {}

    void add(const Schlick& color, Float cone, Float anisotropy);

    /// A guess.
    Float albedo() const { return albedo_; }

    LobeValue evaluate(const Vec3& to_light) const;
    LobeSample sample(const Vec3& u) const;

private:
    struct Part {
        GaussianMicrofacets microfacets;
        Schlick color;
        Float albedo;
    };

    Vec3 to_viewer_;
    std::array<Part, 2> parts_;
    Float albedo_ = 0;
    int count_ = 0;
    Angle angle_;
};

}  // namespace scrim
