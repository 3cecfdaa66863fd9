#pragma once

#include "bsdf/materials/al/coat_overlap.h"
#include "bsdf/materials/albedo_scaling.h"

namespace scrim {

/// The fraction of light that up to two coats leave for the base, by direction in world space.
struct Cover {
    const AlbedoScaling* table;  // For uniform coats, which need only their normal beside it.
    const CoatOverlap* overlap;  // For two plain coats.
    int count;
    Vec3 normal;
    Float to_viewer;  // The fraction in that direction.
    std::array<CoatCover, 2> coats;

    Float operator()(const Vec3& direction) const;

    /// Calls `add_lobes(factor)` for diffuse lobes about `base_normal`, and scales them by what
    /// passes from the light. With the factor, that has a mean of 1 (Kelemen and Szirmay-Kalos
    /// 2001).
    void add_beneath(const Vec3& base_normal, LobeStack& lobes, auto&& add_lobes) const {
        if (count == 0) return add_lobes(Float(1));
        const auto add_under = [&](const auto& passed, Float mean) {
            lobes.add_attenuated(passed, mean, [&] { add_lobes(normaliser(mean)); });
        };
        if (table != nullptr)
            return add_under(
                [left = table, up = base_normal](const Vec3& v) { return (*left)(dot(v, up)); },
                table->mean());
        const Cover laid = laid_on(base_normal);
        add_under(laid, laid.mean());
    }

private:
    Cover laid_on(const Vec3& base_normal) const;
    Float mean() const;
};

/// al_surface's two specular layers. Under plain ones, light reaches the second, and the base, by
/// factors that are the same from both ends of the path, so the stack is reciprocal. No table could
/// hold what other pairs would then pass, so there the viewer's side alone dims the second.
class AlCoats {
public:
    AlCoats(Parameters& in, const SurfaceBump& bump);

    /// Adds the lobes, scaled by `fraction`, and returns what they leave.
    Cover add_lobes(const ShadingPoint& bumped, Float fraction, LobeStack& lobes) const;

    // The same in steps, for glass, which takes the first layer over.
    using States = std::array<std::optional<AlCoat::State>, 2>;

    /// Has nothing for a layer that is off.
    States at(const ShadingPoint& bumped) const;

    Cover cover(const States& states) const;
    void add_lobes(const States& states, const Cover& cover, LobeStack& lobes) const;

    const AlCoat& first() const { return layers_[0]; }
    const AlCoat& second() const { return layers_[1]; }

    bool overrides_paths() const;
    bool is_uniform() const;

    /// The states with grey in place of each colour, which is the worst case for energy.
    States grey_at(const ShadingPoint& bumped) const;

private:
    /// Uniform layers are worked out once.
    struct Baked {
        AlCoat::Reflector reflector;
        AlbedoScaling passed;
    };

    void bake();
    Cover add_baked(const ShadingPoint& bumped, Float fraction, LobeStack& lobes) const;

    std::array<AlCoat, 2> layers_;
    bool reflects_inside_;
    std::optional<CoatOverlap> overlap_;
    std::array<std::optional<Baked>, 2> baked_;
    std::optional<AlbedoScaling> passed_by_all_;
};

}  // namespace scrim
