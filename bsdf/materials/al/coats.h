#pragma once

#include "bsdf/materials/al/coat.h"
#include "bsdf/materials/albedo_scaling.h"

namespace scrim {

/// The fraction of light that up to two coats leave for the base, by direction in world space.
struct Cover {
    const AlbedoScaling*
        table;  // For uniform coats, which need nothing but their normal beside it.
    Vec3 normal;
    int count;
    std::array<CoatCover, 2> coats;

    Float operator()(const Vec3& direction) const;

    /// Never below the true mean, so that a lobe which is divided by it gains no energy.
    Float mean() const;

    /// Scales the lobes that `add_lobes()` adds by what passes from the light.
    void add_beneath(LobeStack& lobes, auto&& add_lobes) const {
        if (count == 0) return add_lobes();
        if (table == nullptr) return lobes.add_attenuated(*this, mean(), add_lobes);
        lobes.add_attenuated(
            [left = table, up = normal](const Vec3& v) { return (*left)(dot(v, up)); }, mean(),
            add_lobes);
    }
};

/// al_surface's two specular layers. Light reaches the second, and the base, by factors that are
/// the same from both ends of the path, so the stack is reciprocal.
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
    std::array<std::optional<Baked>, 2> baked_;
    std::optional<AlbedoScaling> passed_by_all_;
};

}  // namespace scrim
