#pragma once

#include <new>

#include "bsdf/lobes/bssrdf.h"
#include "bsdf/lobes/lobe.h"
#include "bsdf/lobes/tilt_warp.h"
#include "bsdf/materials/kulla_conty_controls.h"
#include "core/runtime/assert.h"

namespace scrim {

/// What kind of scattering a lobe is, which is all that outputs need to know of it.
enum class LobeLabel {
    diffuse,
    backlight,
    specular,
    second_specular,
    transmission,
    subsurface,
    volume,
    transparent,
    boundary,  // Stands for `specular` on the viewer's side, and `transmission` on the other.
};

inline constexpr int lobe_label_count = int(LobeLabel::boundary);

template <class T>
struct ByLabel : std::array<T, lobe_label_count> {
    T& at(LobeLabel label) { return (*this)[int(label)]; }
    const T& at(LobeLabel label) const { return (*this)[int(label)]; }
};

/// Each lane's own label picks its value.
inline Float value_for(Int label, const ByLabel<Float>& values) {
    Float value = 0;
    for (int index = 0; index < lobe_label_count; ++index)
        value = select(label == index, values[index], value);
    return value;
}

struct LobeTraits {
    LobeLabel label;
    Float
        albedo;  // A guess at the fraction of light that the lobe returns. Lobes are picked by it.
    Float eta = 1;           // The relative index that scales the radiance of light that crosses.
    Float bending = 1;       // The one by which a delta lobe refracts.
    Mask disperses = false;  // Whether it follows the path's wavelength.
};

/// Room for any plain value.
class LaneStorage {
public:
    template <class T>
    void hold(const T& value) {
        static_assert(sizeof(T) <= sizeof(words_) && std::is_trivially_destructible_v<T>);
        new (words_.data()) T(value);
    }

    template <class T>
    const T& as() const {
        return *std::launder(reinterpret_cast<const T*>(words_.data()));
    }

private:
    std::array<Float, 60> words_;
};

/// One place on a `LobeStack`. Directions are in its frame.
class LobeEntry {
public:
    enum class Kind {
        non_delta,   // A `Lobe`.
        microfacet,  // A `Lobe` that also has an alpha.
        delta,       // One direction.
        bssrdf,      // Light that comes out elsewhere.
        controls,    // A whole `kulla_conty`, for real-time shading.
    };

    template <Lobe T>
    void hold_lobe(const T& lobe) {
        hold(Kind::non_delta, lobe);
        evaluate_ = [](const LaneStorage& self, const Vec3& v) { return self.as<T>().evaluate(v); };
        sample_ = [](const LaneStorage& self, const Vec3& u) { return self.as<T>().sample(u); };
        if constexpr (requires { lobe.microfacets; }) {
            kind_ = Kind::microfacet;
            alpha_ = [](const LaneStorage& self) { return self.as<T>().microfacets.alpha_y; };
        }
    }
    void hold_delta(const Vec3& to_light) { hold(Kind::delta, to_light); }
    void hold_bssrdf(const Bssrdf& bssrdf) { hold(Kind::bssrdf, bssrdf); }
    void hold_controls(const KullaContyControls& controls) { hold(Kind::controls, controls); }

    Kind kind() const { return kind_; }

    /// Whether it has no value for light sampling to find. Only a `Lobe` has one.
    bool is_delta() const { return kind_ >= Kind::delta; }
    bool is_diffuse() const {
        return !is_delta() &&
               (traits.label == LobeLabel::diffuse || traits.label == LobeLabel::backlight ||
                traits.label == LobeLabel::subsurface || traits.label == LobeLabel::volume);
    }
    bool is_specular() const {
        return traits.label == LobeLabel::specular || traits.label == LobeLabel::second_specular;
    }

    TiltWarp::Role role() const {
        using enum TiltWarp::Role;
        if (goes_straight_on) return view;  // The same map both ways keeps it straight.
        if (is_delta() || traits.label == LobeLabel::boundary) return sharp_light;
        return is_diffuse() ? diffuse_light : glossy_light;
    }

    Int label_towards(Float local_z) const {
        if (traits.label != LobeLabel::boundary) return int(traits.label);
        return select(local_z < 0, Int(int(LobeLabel::transmission)), int(LobeLabel::specular));
    }

    LobeValue evaluate(const Vec3& to_light) const {
        SCRIM_ASSERT(!is_delta());
        return evaluate_(value_, to_light);
    }

    LobeSample sample(const Vec3& u) const {
        SCRIM_ASSERT(kind_ != Kind::controls);
        if (!is_delta()) return sample_(value_, u);
        return {kind_ == Kind::delta ? value_.as<Vec3>() : Vec3(0, 0, -1), true};
    }

    Float alpha() const {
        SCRIM_ASSERT(kind_ == Kind::microfacet);
        return alpha_(value_);
    }

    const Bssrdf& bssrdf() const {
        SCRIM_ASSERT(kind_ == Kind::bssrdf);
        return value_.as<Bssrdf>();
    }

    const KullaContyControls& controls() const {
        SCRIM_ASSERT(kind_ == Kind::controls);
        return value_.as<KullaContyControls>();
    }

    Frame frame;
    Rgb weight;
    LobeTraits traits;
    int warp;  // The place on the stack of the innermost warp around it, or -1.
    bool goes_straight_on;

private:
    void hold(Kind kind, const auto& value) {
        kind_ = kind;
        value_.hold(value);
    }

    Kind kind_;
    LobeValue (*evaluate_)(const LaneStorage&, const Vec3&);
    LobeSample (*sample_)(const LaneStorage&, const Vec3&);
    Float (*alpha_)(const LaneStorage&);
    LaneStorage value_;
};

}  // namespace scrim
