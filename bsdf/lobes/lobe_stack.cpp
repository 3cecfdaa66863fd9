#include "bsdf/lobes/lobe_stack.h"

#include <span>

namespace scrim {

void LobeStack::clear() {
    size_ = 0;
    filter_count_ = 0;
    inner_count_ = 0;
    biases_.clear();
    spread_labels_ = 0;
}

LobeStack::Entry& LobeStack::next_entry(const SurfacePoint& at, const LobeTraits& traits) {
    if (size_ == int(entries_.size())) entries_.emplace_back();
    Entry& entry = entries_[size_++];
    entry.evaluate = nullptr;
    entry.alpha = nullptr;
    entry.frame = at.frame;
    entry.weight = Rgb(1);
    entry.traits = traits;
    // A NaN must stay in play, so that it reaches the film's count of invalid samples.
    entry.traits.albedo = select(is_finite(traits.albedo), max(traits.albedo, 0), 1);
    return entry;
}

LobeStack::Filter& LobeStack::next_filter(int first, Float typical) {
    for (int index = first; index < size_; ++index) entries_[index].traits.albedo *= typical;
    if (filter_count_ == int(filters_.size())) filters_.emplace_back();
    Filter& filter = filters_[filter_count_++];
    filter.first = first;
    filter.end = size_;
    return filter;
}

void LobeStack::add_sharp(const SurfacePoint& at, const Vec3& to_light, const Rgb& weight,
                          const LobeTraits& traits) {
    Entry& entry = next_entry(at, traits);
    entry.weight = weight;
    entry.lobe.hold(to_light);
    entry.sample = [](const Storage& self, const Vec3&) {
        return LobeSample{self.as<Vec3>(), true};
    };
}

void LobeStack::add_mirror(const SurfacePoint& at, const Rgb& weight, LobeLabel label) {
    add_sharp(at, {-at.to_viewer.x, -at.to_viewer.y, at.to_viewer.z}, weight,
              {label, mean(weight)});
}

void LobeStack::add_pass_through(const SurfacePoint& at, const Rgb& weight, LobeLabel label) {
    add_sharp(at, -at.to_viewer, weight, {label, mean(weight)});
}

void LobeStack::add_subsurface(const SurfacePoint& at, const Bssrdf& subsurface, Float weight) {
    Entry& entry = next_entry(at, {LobeLabel::subsurface, weight * mean(subsurface.albedo)});
    entry.weight = Rgb(weight);
    entry.lobe.hold(subsurface);
    entry.sample = [](const Storage&, const Vec3&) { return LobeSample{{0, 0, -1}, true}; };
}

void LobeStack::scale_from(int first, const Rgb& share) {
    if (all(is_black(1 - share))) return;
    for (int index = first; index < size_; ++index) {
        entries_[index].weight *= share;
        entries_[index].traits.albedo *= mean(share);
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
    for (const Entry& entry : std::span(entries_).first(size_)) {
        if (entry.evaluate == nullptr && (entry.traits.label == LobeLabel::specular ||
                                          entry.traits.label == LobeLabel::second_specular))
            sum += entry.weight;
    }
    return sum;
}

Mask LobeStack::keep_only(LobeLabel label) {
    Rgb total(0);
    for (const Entry& entry : std::span(entries_).first(size_))
        total += where(entry.traits.label == label, entry.weight);
    const Rgb scale = per_channel([](Float sum) { return where(sum > 0, 1 / sum); }, total);
    for (Entry& entry : std::span(entries_).first(size_)) {
        entry.weight = where(entry.traits.label == label, entry.weight * scale);
        entry.traits.albedo = mean(entry.weight);
    }
    spread_labels_ &= 1U << int(label);
    return ~is_black(total);
}

void LobeStack::aim_filters(const Vec3& to_light) const {
    for (const Filter& filter : std::span(filters_).first(filter_count_))
        filter.value = filter.evaluate(filter.state, to_light);
}

Rgb LobeStack::weight_of(int index) const {
    Rgb weight = entries_[index].weight;
    for (const Filter& filter : std::span(filters_).first(filter_count_)) {
        if (index >= filter.first && index < filter.end) weight *= filter.value;
    }
    return weight;
}

Float LobeStack::total_albedo() const {
    Float total = 0;
    for (int index = 0; index < size_; ++index) total += entries_[index].traits.albedo;
    return total;
}

Float LobeStack::matte_albedo() const {
    Float total = 0;
    for (const Entry& entry : std::span(entries_).first(size_)) {
        if (entry.is_matte()) total += entry.traits.albedo;
    }
    return total;
}

Int LobeStack::Entry::label_towards(Float local_z) const {
    if (traits.label != LobeLabel::boundary) return int(traits.label);
    return select(local_z < 0, Int(int(LobeLabel::transmission)), int(LobeLabel::specular));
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

LabelShares LobeStack::shares_towards(const Vec3& to_light) const {
    LabelShares split{.labels = spread_labels_};
    Rgb total(0);
    if (!has_one_label()) {
        for_each_value(to_light, [&](int index, const Vec3& local, const LobeValue& value) {
            total += value.bsdf_cos;
            for_each_distinct(entries_[index].label_towards(local.z), true,
                              [&](int label, Mask lanes) {
                                  split.shares[label] += where(lanes, value.bsdf_cos);
                              });
        });
    }
    for (int label = 0; label < lobe_label_count; ++label) {
        const float otherwise = label == first_label() ? 1 : 0;
        if (((spread_labels_ >> label) & 1U) == 0) continue;
        split.shares[label] = per_channel(
            [&](Float part, Float all) { return select(all != 0, part / all, otherwise); },
            split.shares[label], total);
    }
    return split;
}

Rgb LobeStack::transparency(const Vec3& direction, Mask wanted) const {
    aim_filters(direction);
    Rgb sum(0);
    for (int index = 0; index < size_; ++index) {
        const LobeTraits& traits = entries_[index].traits;
        if (traits.label == LobeLabel::transparent)
            sum += where(wanted | (traits.albedo > 0), weight_of(index));
    }
    return sum;
}

BsdfSample LobeStack::sample(const Vec3& u, Mask are_given, const Vec3& given) const {
    BsdfSample bounce{
        .to_light = given, .weight = Rgb(0), .pdf = 0, .eta = 1, .label = 0, .lobe = 0};
    Mask is_spread = are_given;
    Mask is_sharp = false;

    // The number that picks the lobe is stretched and used again, so each lobe's share of the
    // samples is stratified too.
    const Float total = total_albedo();
    const Float pick = u.x * total;
    Float below = 0;
    for (int index = 0; index < size_; ++index) {
        const Entry& entry = entries_[index];
        const Float albedo = entry.traits.albedo;
        const Mask is_picked = (pick >= below) & (pick < below + albedo) & ~are_given;
        if (entry.is_matte()) {
            bounce.label = select(are_given & (albedo > 0), int(entry.traits.label), bounce.label);
            bounce.lobe = select(are_given & (albedo > 0), index, bounce.lobe);
        }
        if (any(is_picked)) {
            const Float reused = clamp((pick - below) / albedo, 0, almost_one);
            const LobeSample drawn = entry.sample(entry.lobe, {reused, u.y, u.z});
            const Mask is_taken = is_picked & drawn.is_valid;
            bounce.to_light =
                select(is_taken, entry.frame.to_world(drawn.to_light), bounce.to_light);
            bounce.eta = select(is_taken & (drawn.to_light.z < 0), entry.traits.eta, bounce.eta);
            bounce.label = select(is_taken, entry.label_towards(drawn.to_light.z), bounce.label);
            bounce.lobe = select(is_taken, index, bounce.lobe);
            (entry.evaluate != nullptr ? is_spread : is_sharp) |= is_taken;
        }
        below += albedo;
    }

    if (any(is_spread)) {
        const LobeValue value = evaluate(bounce.to_light);
        is_spread &= value.pdf != 0;
        bounce.weight = where(is_spread, value.bsdf_cos / value.pdf);
        bounce.pdf = where(is_spread, value.pdf);
    } else {
        aim_filters(bounce.to_light);
    }
    for_each_distinct(bounce.lobe, is_sharp, [&](int index, Mask lanes) {
        // Subsurface light has no direction here for a filter to judge.
        const Entry& entry = entries_[index];
        const Rgb weight =
            entry.traits.label == LobeLabel::subsurface ? entry.weight : weight_of(index);
        bounce.weight = select(lanes, weight * (total / entry.traits.albedo), bounce.weight);
    });
    return bounce;
}

Bssrdf LobeStack::subsurface_of(const BsdfSample& bounce, Mask lanes) const {
    Bssrdf found{};
    for_each_distinct(bounce.lobe, lanes, [&](int index, Mask took_it) {
        found = select(took_it, entries_[index].lobe.as<Bssrdf>(), found);
    });
    return repeat_first(lanes, found);
}

Float LobeStack::alpha_of(const BsdfSample& bounce) const {
    Float alpha = 0;
    for_each_distinct(bounce.lobe, bounce.pdf > 0, [&](int index, Mask lanes) {
        const Entry& entry = entries_[index];
        if (entry.alpha != nullptr) alpha = select(lanes, entry.alpha(entry.lobe), alpha);
    });
    return alpha;
}

LobeOverrides LobeStack::bias_of(int index, Int label) const {
    LobeOverrides found;
    for (const Biased& biased : biases_) {
        if (index < biased.first || index >= biased.end) continue;
        for_each_distinct(label, true, [&](int kind, Mask lanes) {
            found = select(lanes, biased.biases[kind], found);
        });
    }
    return found;
}

LobeStack::MixedBias LobeStack::bias_towards(const Vec3& to_light) const {
    if (biases_.empty()) return {Rgb(1), Rgb(1), infinity};
    Rgb total(0);
    MixedBias sums{Rgb(0), Rgb(0), infinity};
    for_each_value(to_light, [&](int index, const Vec3& local, const LobeValue& value) {
        const LobeOverrides bias = bias_of(index, entries_[index].label_towards(local.z));
        total += value.bsdf_cos;
        sums.direct += value.bsdf_cos * bias.direct;
        sums.indirect += value.bsdf_cos * bias.indirect;
    });
    const auto ratio = [](Float sum, Float all) { return where(all > 0, sum / all); };
    return {per_channel(ratio, sums.direct, total), per_channel(ratio, sums.indirect, total),
            infinity};
}

// A clamp is not linear, so it cannot be shared out, and goes with the lobe that was drawn.
LobeStack::MixedBias LobeStack::bias_of(const BsdfSample& bounce) const {
    LobeOverrides own;
    for_each_distinct(bounce.lobe, !biases_.empty(), [&](int index, Mask lanes) {
        own = select(lanes, bias_of(index, bounce.label), own);
    });
    MixedBias bias = select(bounce.pdf > 0, bias_towards(bounce.to_light),
                            MixedBias{Rgb(own.direct), Rgb(own.indirect), infinity});
    bias.clamp = own.clamp;
    return bias;
}

}  // namespace scrim
