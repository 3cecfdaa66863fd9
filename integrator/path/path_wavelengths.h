#pragma once

#include "bsdf/surface_point.h"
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

    /// From within, reflection depends on the wavelength too.
    void follow(const Path& path, const Surface& surface, const Vec3& leaving, Mask active) {
        active &= surface.is_left_along(path.ray.direction) | ~surface.is_left_along(leaving);
        wavelengths_.set(path.id, wavelengths_[path.id].kept(), active);
    }

private:
    PathColumn<PathWavelength> wavelengths_;
};

}  // namespace scrim
