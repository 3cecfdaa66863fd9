#include "bsdf/materials/al/coats.h"

namespace scrim {

namespace {

/// alSurface dims the second layer by the viewer's side alone. The lesser of the two sides is
/// reciprocal, and the same for a mirror.
void add_under(const auto& upper, Float passed_to_viewer, LobeStack& lobes, auto&& add_lobes) {
    lobes.add_attenuated(
        [upper, passed_to_viewer](const Vec3& to_light) {
            return min(upper(to_light), passed_to_viewer);
        },
        passed_to_viewer, add_lobes);
}

}  // namespace

Float Cover::operator()(const Vec3& direction) const {
    if (table != nullptr) return (*table)(dot(direction, normal));
    Float passed = 1;
    for (int index = 0; index < count; ++index) passed *= coats[index](direction);
    return passed;
}

Float Cover::mean() const {
    if (table != nullptr) return table->mean();
    if (count < 2) return count == 0 ? 1 : coats[0].mean();
    // The covariance is at most the product of the deviations, and for dielectrics close to it.
    return coats[0].mean() * coats[1].mean() + coats[0].deviation() * coats[1].deviation();
}

AlCoats::AlCoats(Parameters& in, const SurfaceBump& bump)
    : layers_{AlCoat(in, 1, bump), AlCoat(in, 2, bump)},
      reflects_inside_(in.flag("transmission_enable_caustics", true,
                               "`false` drops both layers once a path has refracted. Biased.")) {
    if (is_uniform()) bake();
}

void AlCoats::bake() {
    const SurfacePoint head_on = any_point({0, 0, 1});
    const States states = at({head_on, head_on, false});
    for (size_t index = 0; index < layers_.size(); ++index) {
        if (const auto& state = states[index]) {
            const CoatCover own = layers_[index].cover(*state);
            passed_by_all_ = AlbedoScaling(own);
            baked_[index] = Baked{layers_[index].reflector(*state, own), *passed_by_all_};
        }
    }
    if (!states[0] || !states[1]) return;
    // The product of the two is a little too low.
    passed_by_all_.reset();
    passed_by_all_ =
        AlbedoScaling::measure(1, 8192, [&](const SurfacePoint& point, LobeStack& lobes) {
            const States grey = grey_at({point, point, false});
            add_lobes(grey, cover(grey), lobes);
        });
}

bool AlCoats::overrides_paths() const {
    return !reflects_inside_ || std::ranges::any_of(layers_, &AlCoat::overrides_paths);
}

bool AlCoats::is_uniform() const {
    return reflects_inside_ && std::ranges::all_of(layers_, &AlCoat::is_uniform);
}

AlCoats::States AlCoats::at(const ShadingPoint& bumped) const {
    const auto state_of = [&](const AlCoat& layer) -> std::optional<AlCoat::State> {
        if (layer.is_off()) return std::nullopt;
        return layer.at(bumped, reflects_inside_ | ~bumped.smooth.shading.has_refracted);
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
    cover.count = 0;
    for (size_t index = 0; index < layers_.size(); ++index) {
        if (const auto& state = states[index])
            cover.coats[cover.count++] = layers_[index].cover(*state);
    }
    cover.table = cover.count == 2 && passed_by_all_ ? &*passed_by_all_ : nullptr;
    if (cover.table != nullptr) cover.normal = cover.coats[0].frame.normal;
    return cover;
}

void AlCoats::add_lobes(const States& states, const Cover& cover, LobeStack& lobes) const {
    const auto add_layer = [&](size_t index, const CoatCover& own) {
        Float passed = 1;
        if (const auto& state = states[index]) {
            const SurfacePoint facing = state->point.tilted.facing_viewer();
            passed = own.local(facing.to_viewer);
            state->point.add(lobes, [&] {
                layers_[index].add_lobes(layers_[index].reflector(*state, own), facing, passed,
                                         lobes);
            });
        }
        return passed;
    };
    const Float passed = add_layer(0, cover.coats[0]);
    if (cover.count == 2)
        return add_under(cover.coats[0], passed, lobes, [&] { add_layer(1, cover.coats[1]); });
    add_layer(1, cover.coats[0]);
}

Cover AlCoats::add_lobes(const ShadingPoint& bumped, Float fraction, LobeStack& lobes) const {
    const auto add_varying = [&] {
        const States states = at(bumped);
        const Cover left = cover(states);
        lobes.add_scaled(fraction, [&] { add_lobes(states, left, lobes); });
        return left;
    };
    return passed_by_all_ ? add_baked(bumped, fraction, lobes) : add_varying();
}

Cover AlCoats::add_baked(const ShadingPoint& bumped, Float fraction, LobeStack& lobes) const {
    const SurfacePoint facing = bumped.tilted.facing_viewer();
    const auto add_layer = [&](size_t index) {
        Float passed = 1;
        if (const auto& baked = baked_[index]) {
            passed = baked->passed(facing.to_viewer.z);
            layers_[index].add_lobes(baked->reflector, facing, passed, lobes);
        }
        return passed;
    };
    const auto add_both = [&] {
        const Float passed = add_layer(0);
        if (!baked_[0] || !baked_[1]) return void(add_layer(1));
        const auto upper = [left = &baked_[0]->passed, up = facing.frame.normal](const Vec3& v) {
            return (*left)(dot(v, up));
        };
        add_under(upper, passed, lobes, [&] { add_layer(1); });
    };
    lobes.add_scaled(fraction, [&] { bumped.add(lobes, add_both); });

    Cover left;
    left.table = passed_by_all_ ? &*passed_by_all_ : nullptr;
    left.normal = facing.frame.normal;
    left.count = int(baked_[0].has_value()) + int(baked_[1].has_value());
    return left;
}

}  // namespace scrim
