#include "bsdf/lobes/lobe_stack.h"

#include <span>

namespace scrim {

void LobeStack::clear() {
    size_ = 0;
    attenuation_count_ = 0;
    inner_count_ = 0;
    overrides_.clear();
    warps_.clear();
    open_warp_ = -1;
    non_delta_labels_ = 0;
}

LobeEntry& LobeStack::next_entry(const SurfacePoint& at, const LobeTraits& traits) {
    if (size_ == int(entries_.size())) entries_.emplace_back();
    LobeEntry& entry = entries_[size_++];
    entry.frame = at.frame;
    entry.weight = Rgb(1);
    entry.traits = traits;
    entry.warp = open_warp_;
    entry.goes_straight_on = false;
    // A NaN must stay in play, so that it reaches the film's count of invalid samples.
    entry.traits.albedo = select(is_finite(traits.albedo), max(traits.albedo, 0), 1);
    return entry;
}

LobeStack::LayerAttenuation& LobeStack::next_attenuation(int first, Float typical) {
    SCRIM_ASSERT(first <= size_);
    for (int index = first; index < size_; ++index) entries_[index].traits.albedo *= typical;
    if (attenuation_count_ == int(attenuations_.size())) attenuations_.emplace_back();
    LayerAttenuation& attenuation = attenuations_[attenuation_count_++];
    attenuation.first = first;
    attenuation.end = size_;
    return attenuation;
}

void LobeStack::add_delta(const SurfacePoint& at, const Vec3& to_light, const Rgb& weight,
                          const LobeTraits& traits) {
    LobeEntry& entry = next_entry(at, traits);
    entry.weight = weight;
    entry.hold_delta(to_light);
}

void LobeStack::add_mirror(const SurfacePoint& at, const Rgb& weight, LobeLabel label) {
    add_delta(at, {-at.to_viewer.x, -at.to_viewer.y, at.to_viewer.z}, weight,
              {label, mean(weight)});
}

void LobeStack::add_pass_through(const SurfacePoint& at, const Rgb& weight, LobeLabel label) {
    add_delta(at, -at.to_viewer, weight, {label, mean(weight)});
    entries_[size_ - 1].goes_straight_on = true;
}

void LobeStack::add_bssrdf(const SurfacePoint& at, const Bssrdf& bssrdf, Float weight) {
    LobeEntry& entry = next_entry(at, {LobeLabel::subsurface, weight * mean(bssrdf.albedo)});
    entry.weight = Rgb(weight);
    entry.hold_bssrdf(bssrdf);
}

void LobeStack::add_controls(const SurfacePoint& at, const KullaContyControls& controls) {
    SCRIM_ASSERT(at.shading.mode == ShadingMode::real_time);
    next_entry(at, {LobeLabel::specular, 1}).hold_controls(controls);
}

void LobeStack::scale_from(int first, const Rgb& weight) {
    if (all(is_black(1 - weight))) return;
    for (int index = first; index < size_; ++index) {
        entries_[index].weight *= weight;
        entries_[index].traits.albedo *= mean(weight);
    }
}

LobeStack& LobeStack::inner_stack() {
    if (inner_count_ == int(inner_stacks_.size()))
        inner_stacks_.push_back(std::make_unique<LobeStack>());
    inner_stacks_[inner_count_]->clear();
    return *inner_stacks_[inner_count_++];
}

Rgb LobeStack::mirror_weight() const {
    Rgb sum(0);
    for (const LobeEntry& entry : std::span(entries_).first(size_)) {
        if (entry.is_delta() && entry.is_specular()) sum += entry.weight;
    }
    return sum;
}

Mask LobeStack::keep_only(LobeLabel label) {
    Rgb total(0);
    for (const LobeEntry& entry : std::span(entries_).first(size_))
        total += where(entry.traits.label == label, entry.weight);
    const Rgb scale = per_channel([](Float sum) { return where(sum > 0, 1 / sum); }, total);
    for (LobeEntry& entry : std::span(entries_).first(size_)) {
        entry.weight = where(entry.traits.label == label, entry.weight * scale);
        entry.traits.albedo = mean(entry.weight);
    }
    non_delta_labels_ &= 1U << int(label);
    return ~is_black(total);
}

/// A direction as the lobes within a warp see it.
TiltWarp::Warped LobeStack::to_lobes(int warp, const Vec3& direction, TiltWarp::Role role) const {
    if (warp < 0) return {direction, 1};
    const TiltWarp::Warped outside = to_lobes(warps_[warp].outer, direction, role);
    const TiltWarp::Warped inside = warps_[warp].warp.to_tilted(outside.direction, role);
    return {inside.direction, inside.jacobian * outside.jacobian};
}

Vec3 LobeStack::from_warps(const LobeEntry& entry, Vec3 direction) const {
    for (int warp = entry.warp; warp >= 0; warp = warps_[warp].outer)
        direction = warps_[warp].warp.from_tilted(direction, entry.role());
    return direction;
}

/// For the lobes within a warp, or else for all.
void LobeStack::aim_attenuations(const Vec3& to_light, int warp) const {
    for (const LayerAttenuation& attenuation : std::span(attenuations_).first(attenuation_count_)) {
        if (warp < 0 ||
            (attenuation.first < warps_[warp].end && attenuation.end > warps_[warp].first))
            attenuation.value = attenuation.evaluate(attenuation.state, to_light);
    }
}

Rgb LobeStack::weight_of(int index) const {
    SCRIM_ASSERT(index >= 0 && index < size_);
    Rgb weight = entries_[index].weight;
    for (const LayerAttenuation& attenuation : std::span(attenuations_).first(attenuation_count_)) {
        if (index >= attenuation.first && index < attenuation.end) weight *= attenuation.value;
    }
    return weight;
}

/// Of a delta lobe, in its own direction.
Rgb LobeStack::aimed_weight_of(int index) const {
    const LobeEntry& entry = entries_[index];
    // Subsurface light has no direction here for an attenuation to judge.
    if (attenuation_count_ == 0 || entry.kind() == LobeEntry::Kind::bssrdf) return entry.weight;
    aim_attenuations(entry.frame.to_world(entry.sample({0, 0, 0}).to_light), entry.warp);
    return weight_of(index);
}

Float LobeStack::total_albedo() const {
    Float total = 0;
    for (int index = 0; index < size_; ++index) total += entries_[index].traits.albedo;
    return total;
}

Float LobeStack::non_delta_albedo() const {
    Float total = 0;
    for (const LobeEntry& entry : std::span(entries_).first(size_)) {
        if (!entry.is_delta()) total += entry.traits.albedo;
    }
    return total;
}

Float LobeStack::diffuse_albedo() const {
    Float total = 0;
    for (const LobeEntry& entry : std::span(entries_).first(size_)) {
        if (entry.is_diffuse()) total += entry.traits.albedo;
    }
    return total;
}

LobeValue LobeStack::evaluate(const Vec3& to_light) const {
    LobeValue sum{Rgb(0), 0};
    for_each_value(to_light, [&](int index, const Vec3&, const LobeValue& value) {
        sum.bsdf_cos += value.bsdf_cos;
        sum.pdf += value.pdf * entries_[index].traits.albedo;
    });
    sum.pdf /= max(total_albedo(), 1e-30F);
    return sum;
}

/// As `evaluate`. The lanes also take one lobe for theirs, with the probability that it would have
/// been the one to draw their direction.
LobeValue LobeStack::attribute(BsdfSample& bounce, Float u, Mask lanes) const {
    LobeValue sum{Rgb(0), 0};
    for_each_value(bounce.to_light, [&](int index, const Vec3& local, const LobeValue& value) {
        const LobeEntry& entry = entries_[index];
        const Float own = value.pdf * entry.traits.albedo;
        sum.bsdf_cos += value.bsdf_cos;
        sum.pdf += own;
        const Float share = where(own > 0, own / sum.pdf);
        const Mask takes = lanes & (u < share);
        u = min(select(takes, u / share, (u - share) / (1 - share)), almost_one);
        bounce.eta = select(takes, select(local.z < 0, entry.traits.eta, 1), bounce.eta);
        bounce.label = select(takes, entry.label_towards(local.z), bounce.label);
        bounce.lobe = select(takes, index, bounce.lobe);
    });
    sum.pdf /= max(total_albedo(), 1e-30F);
    return sum;
}

LabelFractions LobeStack::fractions_towards(const Vec3& to_light) const {
    LabelFractions split{.labels = non_delta_labels_};
    Rgb total(0);
    if (!has_one_label()) {
        for_each_value(to_light, [&](int index, const Vec3& local, const LobeValue& value) {
            total += value.bsdf_cos;
            for_each_distinct(entries_[index].label_towards(local.z), true,
                              [&](int label, Mask lanes) {
                                  split.fractions[label] += where(lanes, value.bsdf_cos);
                              });
        });
    }
    for (int label = 0; label < lobe_label_count; ++label) {
        const float otherwise = label == first_label() ? 1 : 0;
        if (((non_delta_labels_ >> label) & 1U) == 0) continue;
        split.fractions[label] = per_channel(
            [&](Float part, Float all) { return select(all != 0, part / all, otherwise); },
            split.fractions[label], total);
    }
    return split;
}

Rgb LobeStack::transparency(const Vec3& direction) const {
    Rgb sum(0);
    for (int index = 0; index < size_; ++index) {
        const LobeEntry& entry = entries_[index];
        if (entry.traits.label != LobeLabel::transparent) continue;
        aim_attenuations(to_lobes(entry.warp, direction, entry.role()).direction, entry.warp);
        sum += weight_of(index);
    }
    return sum;
}

BsdfSample LobeStack::sample(const Vec3& u, Mask are_given, const Vec3& given) const {
    BsdfSample bounce{
        .to_light = given, .weight = Rgb(0), .pdf = 0, .eta = 1, .label = 0, .lobe = 0};
    Mask is_non_delta = are_given;
    Mask is_delta = false;

    // The number that picks the lobe is stretched and used again, so each lobe's part of the
    // samples is stratified too.
    const Float total = total_albedo();
    const Float pick = u.x * total;
    Float below = 0;
    for (int index = 0; index < size_; ++index) {
        const LobeEntry& entry = entries_[index];
        const Float albedo = entry.traits.albedo;
        const Mask is_picked = (pick >= below) & (pick < below + albedo) & ~are_given;
        if (any(is_picked)) {
            const Float reused = clamp((pick - below) / albedo, 0, almost_one);
            const LobeSample drawn = entry.sample({reused, u.y, u.z});
            const Mask is_taken = is_picked & drawn.is_valid;
            bounce.to_light = select(is_taken, from_lobe(entry, drawn.to_light), bounce.to_light);
            bounce.eta = select(is_taken & (drawn.to_light.z < 0), entry.traits.eta, bounce.eta);
            bounce.label = select(is_taken, entry.label_towards(drawn.to_light.z), bounce.label);
            bounce.lobe = select(is_taken, index, bounce.lobe);
            (entry.is_delta() ? is_delta : is_non_delta) |= is_taken;
        }
        below += albedo;
    }

    if (any(is_non_delta)) {
        const LobeValue value =
            any(are_given) ? attribute(bounce, u.z, are_given) : evaluate(bounce.to_light);
        is_non_delta &= value.pdf != 0;
        bounce.weight = where(is_non_delta, value.bsdf_cos / value.pdf);
        bounce.pdf = where(is_non_delta, value.pdf);
    } else if (warps_.empty()) {
        aim_attenuations(bounce.to_light);
    }
    for_each_distinct(bounce.lobe, is_delta, [&](int index, Mask lanes) {
        // Without warps, the attenuations are aimed already.
        const LobeEntry& entry = entries_[index];
        const Rgb weight = warps_.empty() && entry.kind() == LobeEntry::Kind::delta
                               ? weight_of(index)
                               : aimed_weight_of(index);
        bounce.weight = select(lanes, weight * (total / entry.traits.albedo), bounce.weight);
    });
    return bounce;
}

Bssrdf LobeStack::bssrdf_of(const BsdfSample& bounce, Mask lanes) const {
    Bssrdf found{};
    for_each_distinct(bounce.lobe, lanes, [&](int index, Mask took_it) {
        found = select(took_it, entries_[index].bssrdf(), found);
    });
    return repeat_first(lanes, found);
}

Mask LobeStack::disperses(const BsdfSample& bounce, Mask lanes) const {
    Mask found = false;
    for_each_distinct(bounce.lobe, lanes, [&](int index, Mask took_it) {
        found |= took_it & entries_[index].traits.disperses;
    });
    return found;
}

Float LobeStack::alpha_of(const BsdfSample& bounce) const {
    Float alpha = 0;
    for_each_distinct(bounce.lobe, bounce.pdf > 0, [&](int index, Mask lanes) {
        const LobeEntry& entry = entries_[index];
        if (entry.kind() == LobeEntry::Kind::microfacet)
            alpha = select(lanes, entry.alpha(), alpha);
    });
    return alpha;
}

Rgb LobeStack::adjoint_weight(const BsdfSample& bounce, const Vec3& to_viewer, Mask lanes) const {
    Float factor = 0;
    lanes &=
        ~is_black(bounce.weight);  // A sample that failed names no lobe, and there may be none.
    for_each_distinct(bounce.lobe, lanes, [&](int index, Mask took_it) {
        const LobeEntry& entry = entries_[index];
        const auto projected = [&](const Vec3& direction, TiltWarp::Role role) {
            const auto [seen, jacobian] = to_lobes(entry.warp, direction, role);
            return abs(dot(seen, entry.frame.normal)) * jacobian;
        };
        factor = select(took_it,
                        square(square(bounce.eta) / entry.traits.bending) *
                            projected(to_viewer, TiltWarp::Role::view) /
                            max(projected(bounce.to_light, entry.role()), least_cosine),
                        factor);
    });
    return bounce.weight * factor;
}

LobeOverrides LobeStack::overrides_of(int index, Int label) const {
    LobeOverrides found;
    for (const Overridden& overridden : overrides_) {
        if (index < overridden.first || index >= overridden.end) continue;
        for_each_distinct(label, true, [&](int kind, Mask lanes) {
            found = select(lanes, overridden.overrides[kind], found);
        });
    }
    return found;
}

LobeStack::MixedOverrides LobeStack::overrides_towards(const Vec3& to_light) const {
    if (overrides_.empty()) return {Rgb(1), Rgb(1), infinity};
    Rgb total(0);
    MixedOverrides sums{Rgb(0), Rgb(0), infinity};
    for_each_value(to_light, [&](int index, const Vec3& local, const LobeValue& value) {
        const LobeOverrides own = overrides_of(index, entries_[index].label_towards(local.z));
        total += value.bsdf_cos;
        sums.direct += value.bsdf_cos * own.direct;
        sums.indirect += value.bsdf_cos * own.indirect;
    });
    const auto ratio = [](Float sum, Float all) { return where(all > 0, sum / all); };
    return {per_channel(ratio, sums.direct, total), per_channel(ratio, sums.indirect, total),
            infinity};
}

// A clamp is not linear, so it cannot be shared out, and goes with the lobe that was drawn.
LobeStack::MixedOverrides LobeStack::overrides_of(const BsdfSample& bounce) const {
    LobeOverrides own;
    for_each_distinct(bounce.lobe, !overrides_.empty(), [&](int index, Mask lanes) {
        own = select(lanes, overrides_of(index, bounce.label), own);
    });
    MixedOverrides mixed = select(bounce.pdf > 0, overrides_towards(bounce.to_light),
                                  MixedOverrides{Rgb(own.direct), Rgb(own.indirect), infinity});
    mixed.clamp = own.clamp;
    return mixed;
}

}  // namespace scrim
