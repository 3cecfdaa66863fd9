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
    if (overlap == nullptr) return passed;
    return passed + (*overlap)(coats[0], coats[1], dot(direction, normal));
}

/// The part of the cover whose mean over a base with this normal is known.
Cover Cover::laid_on(const Vec3& base_normal) const {
    Cover laid = *this;
    laid.normal = base_normal;
    if (overlap == nullptr) laid.count = 1;
    for (int index = 0; index < laid.count; ++index) {
        Frame& frame = laid.coats[index].frame;
        if (any(squared_length(cross(frame.normal, base_normal)) > 1e-12F))
            frame = Frame::around(base_normal, frame.tangent);
    }
    return laid;
}

Float Cover::mean() const {
    if (count == 1) return coats[0].mean();
    return coats[0].mean() * coats[1].mean() + overlap->mean(coats[0], coats[1]);
}

AlCoats::AlCoats(Parameters& in, const SurfaceBump& bump)
    : layers_{AlCoat(in, 1, bump), AlCoat(in, 2, bump)},
      reflects_inside_(in.flag("transmission_enable_caustics", true,
                               "`false` drops both layers once a path has refracted. Biased.")) {
    const auto overlaps = [](const AlCoat& layer) { return !layer.is_off() && layer.is_plain(); };
    if (std::ranges::all_of(layers_, overlaps)) overlap_.emplace(first(), second());
    if (is_uniform()) bake();
}

void AlCoats::bake() {
    const SurfacePoint head_on = any_point({0, 0, 1});
    const States states = at({head_on, head_on, false});
    for (size_t index = 0; index < layers_.size(); ++index) {
        if (const auto& state = states[index]) {
            const CoatCover own = layers_[index].cover(*state);
            baked_[index] = Baked{layers_[index].reflector(*state, own), AlbedoScaling(own)};
        }
    }
    if (states[0] || states[1]) passed_by_all_ = AlbedoScaling(cover(states));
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
    cover.to_viewer = 1;
    Float cosine = 0;
    for (size_t index = 0; index < layers_.size(); ++index) {
        if (const auto& state = states[index]) {
            const SurfacePoint& at = state->point.tilted;
            const CoatCover& own = cover.coats[cover.count++] = layers_[index].cover(*state);
            cover.to_viewer *= own.local(at.to_viewer);
            cover.normal = at.frame.normal;
            cosine = at.to_viewer.z;
        }
    }
    cover.table = cover.count == 2 && passed_by_all_ ? &*passed_by_all_ : nullptr;
    cover.overlap = cover.count == 2 && overlap_ ? &*overlap_ : nullptr;
    if (cover.overlap != nullptr)
        cover.to_viewer += (*cover.overlap)(cover.coats[0], cover.coats[1], cosine);
    return cover;
}

void AlCoats::add_lobes(const States& states, const Cover& cover, LobeStack& lobes) const {
    const auto add_layer = [&](size_t index, const CoatCover& own) {
        Float passed = 1;
        if (const auto& state = states[index]) {
            const SurfacePoint facing = state->point.tilted.facing_viewer();
            passed = cover.count == 1 ? cover.to_viewer : own.local(facing.to_viewer);
            state->point.add(lobes, [&] {
                layers_[index].add_lobes(layers_[index].reflector(*state, own), facing, passed,
                                         lobes);
            });
        }
        return passed;
    };
    const Float passed = add_layer(0, cover.coats[0]);
    if (cover.count < 2) return void(add_layer(1, cover.coats[0]));
    const auto add_second = [&] { add_layer(1, cover.coats[1]); };
    if (cover.overlap == nullptr) return lobes.add_scaled(passed, add_second);
    add_under(cover.coats[0], passed, lobes, add_second);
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
    left.to_viewer = (*left.table)(facing.to_viewer.z);
    left.count = int(baked_[0].has_value()) + int(baked_[1].has_value());
    return left;
}

}  // namespace scrim
