#include "bsdf/lobe_stack.h"

namespace scrim {
namespace {

Float squared_tangent(Float cosine) {
    return max(1 - square(cosine), 0) / max(square(cosine), 1e-12F);
}

}  // namespace

void LobeStack::clear() {
    size_ = 0;
    guards_.clear();
    has_spread_lobes_ = false;
}

LobeStack::Entry& LobeStack::next_entry(const SurfacePoint& at, const LobeTraits& traits) {
    if (size_ == int(entries_.size())) entries_.emplace_back();
    Entry& entry = entries_[size_++];
    entry.frame = at.frame;
    entry.weight = Rgb(1);
    entry.traits = traits;
    // A NaN must stay in play, so that it reaches the film's count of invalid samples.
    entry.traits.albedo = select(is_finite(traits.albedo), max(traits.albedo, 0), 1);
    return entry;
}

void LobeStack::add_sharp(const SurfacePoint& at, const Vec3& to_light, const Rgb& weight,
                          const LobeTraits& traits) {
    Entry& entry = next_entry(at, traits);
    entry.weight = weight;
    new (entry.storage.data()) Vec3(to_light);
    entry.evaluate = nullptr;
    entry.sample = [](const void* self, const Vec3&) {
        return LobeSample{*static_cast<const Vec3*>(self), true};
    };
}

void LobeStack::add_mirror(const SurfacePoint& at, const Rgb& weight) {
    add_sharp(at, {-at.to_viewer.x, -at.to_viewer.y, at.to_viewer.z}, weight,
              {LobeLabel::specular, mean(weight)});
}

void LobeStack::add_pass_through(const SurfacePoint& at, const Rgb& weight, LobeLabel label) {
    add_sharp(at, -at.to_viewer, weight, {label, mean(weight)});
}

void LobeStack::scale_from(int first, Float share) {
    for (int index = first; index < size_; ++index) {
        entries_[index].weight *= share;
        entries_[index].traits.albedo *= share;
    }
}

void LobeStack::guard_from(int first, const Vec3& normal, const Vec3& tilted_normal, bool softens) {
    const Float softness =
        softens ? min(0.125F * squared_tangent(dot(normal, tilted_normal)), 1) : 0;
    guards_.push_back({normal, tilted_normal, softness, first, size_});
}

Rgb LobeStack::weight_of(int index, const Vec3& to_light) const {
    Rgb weight = entries_[index].weight;
    for (const TiltGuard& guard : guards_) {
        if (index < guard.first || index >= guard.end) continue;
        // Conty Estevez et al. 2019, "A microfacet-based shadowing function to solve the bump
        // terminator problem".
        const Float cosine = dot(to_light, guard.normal);
        const Float unshadowed = 2 / (1 + sqrt(1 + guard.softness * squared_tangent(cosine)));
        weight *= where(cosine * dot(to_light, guard.tilted_normal) > 0, unshadowed);
    }
    return weight;
}

Float LobeStack::total_albedo() const {
    Float total = 0;
    for (int index = 0; index < size_; ++index) total += entries_[index].traits.albedo;
    return total;
}

LobeValue LobeStack::evaluate(const Vec3& to_light) const {
    LobeValue sum{Rgb(0), 0};
    for (int index = 0; index < size_; ++index) {
        const Entry& entry = entries_[index];
        if (entry.evaluate == nullptr) continue;
        const LobeValue value =
            entry.evaluate(entry.storage.data(), entry.frame.to_local(to_light));
        sum.bsdf_cos += value.bsdf_cos * weight_of(index, to_light);
        sum.pdf += value.pdf * entry.traits.albedo;
    }
    sum.pdf /= max(total_albedo(), 1e-30F);
    return sum;
}

Rgb LobeStack::transparency(const Vec3& direction) const {
    Rgb sum(0);
    for (int index = 0; index < size_; ++index) {
        if (entries_[index].traits.label == LobeLabel::transparent)
            sum += weight_of(index, direction);
    }
    return sum;
}

Bounce LobeStack::sample(const Vec3& u) const {
    Bounce bounce{.to_light = {0, 0, 1}, .weight = Rgb(0), .pdf = 0, .eta = 1, .label = 0};
    Mask is_spread = false;

    // The number that picks the lobe is stretched and used again, so each lobe's share of the
    // samples is stratified too.
    const Float total = total_albedo();
    const Float pick = u.x * total;
    Float below = 0;
    for (int index = 0; index < size_; ++index) {
        const Entry& entry = entries_[index];
        const Float albedo = entry.traits.albedo;
        const Mask is_picked = (pick >= below) & (pick < below + albedo);
        if (any(is_picked)) {
            const Float reused = clamp((pick - below) / albedo, 0, almost_one);
            const LobeSample drawn = entry.sample(entry.storage.data(), {reused, u.y, u.z});
            const Mask is_taken = is_picked & drawn.is_valid;
            const Vec3 to_light = entry.frame.to_world(drawn.to_light);
            bounce.to_light = select(is_taken, to_light, bounce.to_light);
            bounce.eta = select(is_taken & (drawn.to_light.z < 0), entry.traits.eta, bounce.eta);
            bounce.label = select(is_taken, Int(int(entry.traits.label)), bounce.label);
            if (entry.evaluate != nullptr) {
                is_spread |= is_taken;
            } else {
                bounce.weight =
                    select(is_taken, weight_of(index, to_light) * (total / albedo), bounce.weight);
            }
        }
        below += albedo;
    }

    if (any(is_spread)) {
        const LobeValue value = evaluate(bounce.to_light);
        is_spread &= value.pdf != 0;
        bounce.weight = select(is_spread, value.bsdf_cos / value.pdf, bounce.weight);
        bounce.pdf = where(is_spread, value.pdf);
    }
    return bounce;
}

}  // namespace scrim
