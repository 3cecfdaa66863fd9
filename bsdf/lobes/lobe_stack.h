#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <new>
#include <vector>

#include "bsdf/lobes/lobe.h"
#include "bsdf/lobes/subsurface.h"
#include "bsdf/materials/kulla_conty_controls.h"
#include "bsdf/surface_point.h"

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

struct LobeTraits {
    LobeLabel label;
    Float albedo;   // A guess at the share of light that the lobe returns. Lobes are picked by it.
    Float eta = 1;  // The relative index, for light that crosses the surface.
};

/// Departures from physics that an artist has asked of a lobe.
struct LobeOverrides {
    Float direct = 1, indirect = 1;  // Factors on the two kinds of light.
    Float clamp = infinity;          // On the indirect light that it scatters.
};

/// The ray that a stack chose.
struct BsdfSample {
    Vec3 to_light;
    Rgb weight;  // The BSDF and cosine over the density. Black where there is no ray.
    Float pdf;   // Zero for a sharp lobe, which light sampling cannot compete with.
    Float eta;
    Int label;
    Int lobe;  // Its place on the stack.

    Mask is(LobeLabel kind) const { return label == int(kind); }
};

/// How the light from one direction divides among labels. In each channel the shares sum to 1.
struct LabelShares {
    uint32_t labels = 0;  // A bit for each that has a share.
    ByLabel<Rgb> shares;

    Rgb of(LobeLabel label) const {
        return ((labels >> int(label)) & 1U) != 0 ? shares.at(label) : Rgb(0);
    }

    /// Calls `visit(label, share)`.
    void for_each(auto&& visit) const {
        for (uint32_t left = labels; left != 0; left &= left - 1)
            visit(std::countr_zero(left), shares[std::countr_zero(left)]);
    }
};

/// The sum of a material's lobes at one hit, in world space. One lobe is picked per sample and all
/// are evaluated, which is one-sample MIS (Veach 1997). Reusing a stack reuses its memory.
class LobeStack {
public:
    void clear();

    template <Lobe T>
    void add(const SurfacePoint& at, const T& lobe, const LobeTraits& traits) {
        Entry& entry = next_entry(at, traits);
        entry.lobe.hold(lobe);
        entry.evaluate = [](const Storage& self, const Vec3& v) {
            return self.as<T>().evaluate(v);
        };
        entry.sample = [](const Storage& self, const Vec3& u) { return self.as<T>().sample(u); };
        if constexpr (requires { lobe.facets; })
            entry.alpha = [](const Storage& self) { return self.as<T>().facets.alpha_y; };
        spread_labels_ |=
            traits.label == LobeLabel::boundary
                ? (1U << int(LobeLabel::specular)) | (1U << int(LobeLabel::transmission))
                : 1U << int(traits.label);
    }

    /// A lobe that takes all its light from one direction, which is given in the shading frame.
    void add_sharp(const SurfacePoint& at, const Vec3& to_light, const Rgb& weight,
                   const LobeTraits& traits);
    void add_mirror(const SurfacePoint& at, const Rgb& weight,
                    LobeLabel label = LobeLabel::specular);
    void add_pass_through(const SurfacePoint& at, const Rgb& weight,
                          LobeLabel label = LobeLabel::transparent);

    /// Light that comes out elsewhere. It counts as sharp, and the integrator finds the place.
    void add_subsurface(const SurfacePoint& at, const Bssrdf& subsurface, Float weight);

    /// In place of lobes, where the `ShadingContext` wants that. They are scaled and tilted as
    /// lobes are.
    void add_controls(const SurfacePoint& at, const KullaContyControls& controls);

    /// Calls `visit(frame, weight, controls)` for each of those, and once for the `kulla_conty`
    /// that is nearest to all the lobes. The stack must have been filled for a view along
    /// `head_on`.
    void for_each_kulla_conty(const Frame& head_on,
                              const std::function<void(const Frame&, const Rgb&,
                                                       const KullaContyControls&)>& visit) const;

    /// Scales all the lobes that `add_lobes()` adds.
    void add_scaled(const Rgb& share, auto&& add_lobes) {
        if (all(is_black(share))) return;
        const int first = size_;
        add_lobes();
        scale_from(first, share);
    }
    void add_scaled(Float share, auto&& add_lobes) { add_scaled(Rgb(share), add_lobes); }

    void add_where(Mask lanes, auto&& add_lobes) {
        if (all(lanes)) return add_lobes();
        add_scaled(where(lanes, Float(1)), add_lobes);
    }

    /// Scales them by `filter(to_light)`, which takes world space and is copied. `typical` is a
    /// guess at its value.
    template <class T>
    void add_filtered(const T& filter, Float typical, auto&& add_lobes) {
        const int first = size_;
        add_lobes();
        Filter& added = next_filter(first, typical);
        added.state.hold(filter);
        added.evaluate = [](const Storage& self, const Vec3& v) { return self.as<T>()(v); };
    }

    void add_biased(const ByLabel<LobeOverrides>& biases, auto&& add_lobes) {
        const int first = size_;
        add_lobes();
        biases_.push_back({biases, first, size_});
    }

    /// An empty stack for a lobe that wraps others. It lasts until this one is cleared.
    LobeStack& inner_stack();

    /// The weight of the sharp lobes that reflect.
    Rgb mirror_weight() const;

    /// Silences all other lobes, and scales the weights of these to sum to 1. Returns the lanes
    /// that have any.
    Mask keep_only(LobeLabel label);

    /// Whether any lobe is not sharp, so that `evaluate` can be other than zero.
    bool has_spread_lobes() const { return spread_labels_ != 0; }

    // The labels of those lobes.
    bool has_one_label() const { return std::has_single_bit(spread_labels_); }
    int first_label() const { return std::countr_zero(spread_labels_); }
    LabelShares shares_towards(const Vec3& to_light) const;

    LobeValue evaluate(const Vec3& to_light) const;
    BsdfSample sample(const Vec3& u) const { return sample(u, false, {0, 0, 1}); }

    /// Lanes that `are_given` a direction take it as if a matte lobe had drawn it.
    BsdfSample sample(const Vec3& u, Mask are_given, const Vec3& given) const;

    // Guesses at the share of light that all lobes return, and that the matte ones do.
    Float total_albedo() const;
    Float matte_albedo() const;

    /// The weight of the transparent lobes, for a ray that goes straight on in this direction.
    /// Those that no path can take are there for shadow rays, and count only where they are
    /// `wanted`.
    Rgb transparency(const Vec3& direction, Mask wanted = false) const;

    // What few paths need to know of the lobe that they took.
    Bssrdf subsurface_of(const BsdfSample& bounce, Mask lanes) const;
    Float alpha_of(const BsdfSample& bounce) const;

    /// The biases of the lobes that scatter light from a direction, each by its share of it.
    struct MixedBias {
        Rgb direct, indirect;
        Float clamp;
    };
    MixedBias bias_towards(const Vec3& to_light) const;
    MixedBias bias_of(const BsdfSample& bounce) const;

private:
    /// Room for any plain value.
    class Storage {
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

    struct Entry {
        LobeValue (*evaluate)(const Storage&, const Vec3&);  // Null for a sharp lobe.
        LobeSample (*sample)(const Storage&, const Vec3&);   // Null for controls.
        Float (*alpha)(const Storage&);                      // Null for a lobe without facets.
        Frame frame;
        Rgb weight;
        LobeTraits traits;
        Storage lobe;

        Int label_towards(Float local_z) const;
        bool is_matte() const {
            return evaluate != nullptr &&
                   (traits.label == LobeLabel::diffuse || traits.label == LobeLabel::backlight ||
                    traits.label == LobeLabel::subsurface);
        }
    };

    struct Filter {
        Float (*evaluate)(const Storage&, const Vec3&);
        int first, end;
        mutable Float value;  // As of the last `aim_filters`, so that its lobes share one call.
        Storage state;
    };

    struct Biased {
        ByLabel<LobeOverrides> biases;
        int first, end;
    };

    Entry& next_entry(const SurfacePoint& at, const LobeTraits& traits);
    Filter& next_filter(int first, Float typical);
    void scale_from(int first, const Rgb& share);
    void aim_filters(const Vec3& to_light) const;
    Rgb weight_of(int index) const;
    LobeOverrides bias_of(int index, Int label) const;

    /// Calls `visit(index, local direction, weighted value)` for each lobe that is not sharp.
    void for_each_value(const Vec3& to_light, auto&& visit) const;

    std::vector<Entry> entries_;
    std::vector<Filter> filters_;
    std::vector<Biased> biases_;
    std::vector<std::unique_ptr<LobeStack>> inner_stacks_;
    int size_ = 0, filter_count_ = 0, inner_count_ = 0;
    uint32_t spread_labels_ = 0;
};

void LobeStack::for_each_value(const Vec3& to_light, auto&& visit) const {
    aim_filters(to_light);
    for (int index = 0; index < size_; ++index) {
        const Entry& entry = entries_[index];
        if (entry.evaluate == nullptr) continue;
        const Vec3 local = entry.frame.to_local(to_light);
        const LobeValue value = entry.evaluate(entry.lobe, local);
        visit(index, local, LobeValue{value.bsdf_cos * weight_of(index), value.pdf});
    }
}

}  // namespace scrim
