#include "bsdf/materials/al/coats.h"

namespace scrim {

Float Cover::operator()(const Vec3& direction) const {
    if (measured != nullptr) return (*measured)(dot(direction, coats[0].frame.normal));
    Float passed = 1;
    for (int index = 0; index < count; ++index) passed *= coats[index](direction);
    return passed;
}

Float Cover::mean() const {
    if (measured != nullptr) return measured->mean();
    if (count < 2) return count == 0 ? 1 : coats[0].mean();
    // The covariance is at most the product of the deviations, and for dielectrics close to it.
    return coats[0].mean() * coats[1].mean() + coats[0].deviation() * coats[1].deviation();
}

AlCoats::AlCoats(Parameters& in, const AlBump& bump)
    : layers_{AlCoat(in, 1, bump), AlCoat(in, 2, bump)},
      reflects_inside_(in.flag("transmission_enable_caustics", true,
                               "`false` drops both layers once a path has refracted. Biased.")) {
    if (first().is_off() || second().is_off() || !is_uniform()) return;
    measured_ = Leftover(1, 8192, [&](const SurfacePoint& at, LobeStack& lobes) {
        const States grey = grey_at({at, at, false});
        add_lobes(grey, cover(grey), lobes);
    });
}

bool AlCoats::takes_short_cuts() const {
    return !reflects_inside_ || std::ranges::any_of(layers_, &AlCoat::takes_short_cuts);
}

bool AlCoats::is_uniform() const {
    return reflects_inside_ && std::ranges::all_of(layers_, &AlCoat::is_uniform);
}

AlCoats::States AlCoats::at(const ShadingPoint& bumped) const {
    const auto state_of = [&](const AlCoat& layer) -> std::optional<AlCoat::State> {
        if (layer.is_off()) return std::nullopt;
        return layer.at(bumped, reflects_inside_ | ~bumped.smooth.arrival.has_refracted);
    };
    return {state_of(first()), state_of(second())};
}

AlCoats::States AlCoats::grey_at(const ShadingPoint& bumped) const {
    States states = at(bumped);
    for (std::optional<AlCoat::State>& state : states) {
        if (state) state->color = Rgb(min(max_channel(state->color), 1));
    }
    return states;
}

Cover AlCoats::cover(const States& states) const {
    Cover cover;
    for (size_t index = 0; index < layers_.size(); ++index) {
        if (const auto& state = states[index])
            cover.coats[cover.count++] = layers_[index].cover(*state);
    }
    if (cover.count == 2 && measured_) cover.measured = &*measured_;
    return cover;
}

void AlCoats::add_lobes(const States& states, const Cover& cover, LobeStack& lobes) const {
    const auto add_second = [&] {
        if (const auto& state = states[1])
            second().add_lobes(*state, cover.coats[cover.count - 1], lobes);
    };
    if (!states[0]) return add_second();

    const CoatCover& upper = cover.coats[0];
    const Float passed = first().add_lobes(*states[0], upper, lobes);
    if (!states[1]) return;
    // alSurface uses the viewer's side alone. The lesser of the two is that for a mirror.
    lobes.add_filtered(
        [upper, passed](const Vec3& to_light) { return min(upper(to_light), passed); }, passed,
        add_second);
}

}  // namespace scrim
