#pragma once

#include <memory>
#include <vector>

#include "bsdf/lobes/lobe_entry.h"
#include "bsdf/surface_point.h"

namespace scrim {

/// Departures from physics that an artist has asked of a lobe.
struct LobeOverrides {
    Float direct = 1, indirect = 1;  // Factors on the two kinds of light.
    Float clamp = infinity;          // On the indirect light that it scatters.
};

/// The ray that a stack chose.
struct BsdfSample {
    Vec3 to_light;
    Rgb weight;  // The BSDF and cosine over the density. Black where there is no ray.
    Float pdf;   // Zero for a delta lobe, which light sampling cannot compete with.
    Float eta;
    Int label;
    Int lobe;  // Its place on the stack.

    Mask is(LobeLabel kind) const { return label == int(kind); }
};

/// A delta lobe that reflects.
struct Mirror {
    Vec3 to_light;
    Rgb weight;
    LobeLabel label;
    int lobe;  // Its place on the stack.
};

/// How the light from one direction divides among labels. In each channel the fractions sum to 1.
struct LabelFractions {
    uint32_t labels = 0;  // A bit for each that has a fraction.
    ByLabel<Rgb> fractions;

    Rgb of(LobeLabel label) const {
        return ((labels >> int(label)) & 1U) != 0 ? fractions.at(label) : Rgb(0);
    }

    /// Calls `visit(label, weight)`.
    void for_each(auto&& visit) const {
        for (uint32_t left = labels; left != 0; left &= left - 1)
            visit(std::countr_zero(left), fractions[std::countr_zero(left)]);
    }
};

/// The sum of a material's lobes at one hit, in world space. One lobe is picked per sample and all
/// are evaluated, which is one-sample MIS (Veach 1997). Reusing a stack reuses its memory.
class LobeStack {
public:
    void clear();

    template <Lobe T>
    void add(const SurfacePoint& at, const T& lobe, const LobeTraits& traits) {
        next_entry(at, traits).hold_lobe(lobe);
        non_delta_labels_ |=
            traits.label == LobeLabel::boundary
                ? (1U << int(LobeLabel::specular)) | (1U << int(LobeLabel::transmission))
                : 1U << int(traits.label);
    }

    /// A lobe that takes all its light from one direction, which is given in the shading frame.
    void add_delta(const SurfacePoint& at, const Vec3& to_light, const Rgb& weight,
                   const LobeTraits& traits);
    void add_mirror(const SurfacePoint& at, const Rgb& weight,
                    LobeLabel label = LobeLabel::specular);
    void add_pass_through(const SurfacePoint& at, const Rgb& weight,
                          LobeLabel label = LobeLabel::transparent);

    /// Light that comes out elsewhere. It counts as delta, and the integrator finds the place.
    void add_bssrdf(const SurfacePoint& at, const Bssrdf& bssrdf, Float weight);

    /// In place of lobes, in `ShadingMode::real_time`. They are scaled and tilted as
    /// lobes are.
    void add_controls(const SurfacePoint& at, const KullaContyControls& controls);

    /// Scales all the lobes that `add_lobes()` adds.
    void add_scaled(const Rgb& weight, auto&& add_lobes) {
        if (all(is_black(weight))) return;
        const int first = size_;
        add_lobes();
        scale_from(first, weight);
    }
    void add_scaled(Float weight, auto&& add_lobes) { add_scaled(Rgb(weight), add_lobes); }

    void add_where(Mask lanes, auto&& add_lobes) {
        if (all(lanes)) return add_lobes();
        add_scaled(where(lanes, Float(1)), add_lobes);
    }

    /// Scales them by `attenuation(to_light)`, which takes world space and is copied. `typical` is
    /// a guess at its value.
    template <class T>
    void add_attenuated(const T& attenuation, Float typical, auto&& add_lobes) {
        const int first = size_;
        add_lobes();
        LayerAttenuation& added = next_attenuation(first, typical);
        added.state.hold(attenuation);
        added.evaluate = [](const LaneStorage& self, const Vec3& v) { return self.as<T>()(v); };
    }

    /// Their directions pass through `warp`. Every attenuation sees them as the lobes do.
    void add_warped(const TiltWarp& warp, auto&& add_lobes) {
        const int place = int(warps_.size());
        warps_.push_back({warp, open_warp_, size_, size_});
        open_warp_ = place;
        add_lobes();
        open_warp_ = warps_[place].outer;
        warps_[place].end = size_;
    }

    void add_overridden(const ByLabel<LobeOverrides>& overrides, auto&& add_lobes) {
        const int first = size_;
        add_lobes();
        overrides_.push_back({overrides, first, size_});
    }

    /// An empty stack for a lobe that wraps others. It lasts until this one is cleared.
    LobeStack& inner_stack();

    /// The weight of the delta lobes that reflect.
    Rgb mirror_weight() const;

    /// Calls `visit(mirror, probability)` with the probability that `sample` takes it.
    void for_each_mirror(auto&& visit) const;

    /// Silences all other lobes, and scales the weights of these to sum to 1. Returns the lanes
    /// that have any.
    Mask keep_only(LobeLabel label);

    /// Whether any lobe is not delta, so that `evaluate` can be other than zero.
    bool has_non_delta_lobes() const { return non_delta_labels_ != 0; }

    // The labels of those lobes.
    bool has_one_label() const { return std::has_single_bit(non_delta_labels_); }
    int first_label() const { return std::countr_zero(non_delta_labels_); }
    LabelFractions fractions_towards(const Vec3& to_light) const;

    LobeValue evaluate(const Vec3& to_light) const;
    BsdfSample sample(const Vec3& u) const { return sample(u, false, {0, 0, 1}); }

    /// Lanes that `are_given` a direction take it as if the lobes that are not delta had drawn it.
    BsdfSample sample(const Vec3& u, Mask are_given, const Vec3& given) const;

    // Guesses at the fraction of light that all lobes return, and that some kinds do.
    Float total_albedo() const;
    Float non_delta_albedo() const;
    Float diffuse_albedo() const;

    /// The weight of the transparent lobes, for a ray that goes straight on in this direction.
    Rgb transparency(const Vec3& direction) const;

    // What few paths need to know of the lobe that they took.
    Bssrdf bssrdf_of(const BsdfSample& bounce, Mask lanes) const;
    Float alpha_of(const BsdfSample& bounce) const;
    Mask disperses(const BsdfSample& bounce, Mask lanes) const;

    /// For light that came from the viewer's side, and took a delta lobe: its weight for flux, per
    /// ratio of the cosines to the true normal (Veach 1997, chapter 5).
    Rgb adjoint_weight(const BsdfSample& bounce, const Vec3& to_viewer, Mask lanes) const;

    /// The overrides of the lobes that scatter light from a direction, each weighed by how much it
    /// scatters.
    struct MixedOverrides {
        Rgb direct, indirect;
        Float clamp;
    };
    MixedOverrides overrides_towards(const Vec3& to_light) const;
    MixedOverrides overrides_of(const BsdfSample& bounce) const;

    /// Calls `visit(entry, weight)` for each entry. The weight includes what the layers above take
    /// of light from this direction.
    void for_each_entry(const Vec3& to_light, auto&& visit) const {
        aim_attenuations(to_light);
        for (int index = 0; index < size_; ++index) visit(entries_[index], weight_of(index));
    }

    /// While one of these lives, the value of each lobe that is not delta is scaled by its label's
    /// gain. Densities stay as they are.
    class Gains {
    public:
        Gains(const LobeStack& lobes, const ByLabel<Float>& gains) : lobes_(lobes) {
            lobes.gains_ = gains;
            lobes.has_gains_ = true;
        }
        Gains(const Gains&) = delete;
        Gains& operator=(const Gains&) = delete;
        ~Gains() { lobes_.has_gains_ = false; }

    private:
        const LobeStack& lobes_;
    };

private:
    struct LayerAttenuation {
        Float (*evaluate)(const LaneStorage&, const Vec3&);
        int first, end;
        mutable Float value;  // As last aimed, so that its lobes share one call.
        LaneStorage state;
    };

    struct Overridden {
        ByLabel<LobeOverrides> overrides;
        int first, end;
    };

    struct LobeWarp {
        TiltWarp warp;
        int outer;  // The place of the one around it, or -1.
        int first, end;
    };

    LobeEntry& next_entry(const SurfacePoint& at, const LobeTraits& traits);
    LayerAttenuation& next_attenuation(int first, Float typical);
    void scale_from(int first, const Rgb& weight);
    TiltWarp::Warped to_lobes(int warp, const Vec3& direction, TiltWarp::Role role) const;
    Vec3 from_lobe(const LobeEntry& entry, const Vec3& local) const {
        const Vec3 direction = entry.frame.to_world(local);
        return entry.warp < 0 ? direction : from_warps(entry, direction);
    }
    Vec3 from_warps(const LobeEntry& entry, Vec3 direction) const;
    void aim_attenuations(const Vec3& to_light, int warp = -1) const;
    Rgb weight_of(int index) const;
    Rgb aimed_weight_of(int index) const;
    [[gnu::always_inline]] LobeValue value_of(int index, const Vec3& local) const;
    LobeValue attribute(BsdfSample& bounce, Float u, Mask lanes) const;
    LobeOverrides overrides_of(int index, Int label) const;

    /// Calls `visit(index, local direction, weighted value)` for each lobe that is not delta.
    void for_each_value(const Vec3& to_light, auto&& visit) const;
    void for_each_warped_value(const Vec3& to_light, auto&& visit) const;

    std::vector<LobeEntry> entries_;
    std::vector<LayerAttenuation> attenuations_;
    std::vector<Overridden> overrides_;
    std::vector<LobeWarp> warps_;
    std::vector<std::unique_ptr<LobeStack>> inner_stacks_;
    int size_ = 0, attenuation_count_ = 0, inner_count_ = 0, open_warp_ = -1;
    uint32_t non_delta_labels_ = 0;
    mutable bool has_gains_ = false;
    mutable ByLabel<Float> gains_;
};

void LobeStack::for_each_mirror(auto&& visit) const {
    for (int index = 0; index < size_; ++index) {
        const LobeEntry& entry = entries_[index];
        if (entry.kind() != LobeEntry::Kind::delta || !entry.is_specular()) continue;
        const Vec3 to_light = from_lobe(entry, entry.sample({0, 0, 0}).to_light);
        visit(Mirror{to_light, aimed_weight_of(index), entry.traits.label, index},
              entry.traits.albedo / total_albedo());
    }
}

inline LobeValue LobeStack::value_of(int index, const Vec3& local) const {
    const LobeEntry& entry = entries_[index];
    const LobeValue value = entry.evaluate(local);
    Rgb weight = weight_of(index);
    if (has_gains_) weight *= value_for(entry.label_towards(local.z), gains_);
    return {value.bsdf_cos * weight, value.pdf};
}

void LobeStack::for_each_value(const Vec3& to_light, auto&& visit) const {
    if (!warps_.empty()) return for_each_warped_value(to_light, visit);
    aim_attenuations(to_light);
    for (int index = 0; index < size_; ++index) {
        if (entries_[index].is_delta()) continue;
        const Vec3 local = entries_[index].frame.to_local(to_light);
        visit(index, local, value_of(index, local));
    }
}

/// Neighbours that see the direction alike share the work.
void LobeStack::for_each_warped_value(const Vec3& to_light, auto&& visit) const {
    TiltWarp::Warped seen;
    const LobeEntry* last = nullptr;
    for (int index = 0; index < size_; ++index) {
        const LobeEntry& entry = entries_[index];
        if (entry.is_delta()) continue;
        if (last == nullptr || last->warp != entry.warp || last->role() != entry.role()) {
            seen = to_lobes(entry.warp, to_light, entry.role());
            aim_attenuations(seen.direction, entry.warp);
        }
        last = &entry;
        const Vec3 local = entry.frame.to_local(seen.direction);
        const LobeValue value = value_of(index, local);
        visit(index, local, LobeValue{value.bsdf_cos * seen.jacobian, value.pdf * seen.jacobian});
    }
}

}  // namespace scrim
