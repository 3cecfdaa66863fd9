#pragma once

#include "bsdf/lobes/lobe_stack.h"
#include "integrator/path/path.h"
#include "integrator/path/path_column.h"

namespace scrim {

/// The wavelength of each path, in a scene with dispersion. Until a path has refracted, each
/// dispersive hit proposes a new one, so that light which only glances off keeps all its colours.
class PathWavelengths {
public:
    explicit PathWavelengths(PathColumns& columns) : wavelengths_(columns, {}) {}

    PathWavelength at_hit(const Path& path, Mask active) {
        const PathWavelength known = wavelengths_[path.id];
        const PathWavelength wavelength =
            select(known.is_kept(), known,
                   PathWavelength::proposed(path.draw(SampleDimension::material).x));
        wavelengths_.set(path.id, wavelength, active);
        return wavelength;
    }

    /// A dispersive lobe gives a path its colour as it refracts, or as it reflects from within.
    void follow(const Path& path, const Surface& surface, const LobeStack& lobes,
                const BsdfSample& bounce, Mask active) {
        active = lobes.disperses(bounce, active) & (surface.is_left_along(path.ray.direction) |
                                                    ~surface.is_left_along(bounce.to_light));
        wavelengths_.set(path.id, wavelengths_[path.id].kept(), active);
    }

private:
    PathColumn<PathWavelength> wavelengths_;
};

}  // namespace scrim
