#pragma once

#include "scene/shot.h"

namespace scrim {

/// Looks up what was photographed.
class PlateLookup {
public:
    /// Where in the frame some lanes are, if the camera sees them directly.
    struct Pixels {
        Int x, y;
        Mask is_known;
    };

    struct Lookup {
        Rgb radiance;
        Float presence;  // The fraction of the point that has data.
        Vec3 to_eye;
        int rays = 0;  // That it took.
    };

    explicit PlateLookup(const Shot& shot);

    /// From the first source that has data. The camera's own plate is read at the pixel,
    /// unfiltered, which keeps its grain.
    Lookup on(const ProxyMaterial& proxy, const Surface& surface, const Vec3& to_viewer,
              const Pixels& pixels, Mask active) const;

    /// At the size of the frame; null if there is none.
    const Plate* backdrop() const { return backdrop_; }

private:
    Lookup from(const RadianceSource& source, const Surface& surface, const Vec3& to_viewer,
                const Pixels& pixels, Mask active) const;
    /// A plate of the camera that renders: at the film's size for what the camera sees, and as a
    /// projector for the rest.
    struct OwnPlate {
        PlatePtr by_pixel;
        std::shared_ptr<const Projector> projector;
    };

    const OwnPlate& prepared(const PlatePtr& plate);

    const Shot& shot_;
    std::map<const Plate*, OwnPlate> by_plate_;
    std::map<const Projector*, OwnPlate> by_projector_;
    const Plate* backdrop_ = nullptr;
};

}  // namespace scrim
