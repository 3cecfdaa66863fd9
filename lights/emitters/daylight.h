// Daylight in Mitsuba's units, with +y up, -z north and +x east.
#pragma once

#include "core/color/working_space.h"

namespace scrim {

struct PlaceAndTime {
    double latitude, longitude;  // In degrees, north and east.
    int year, month, day;
    double utc_hours;
};

/// By the Astronomical Almanac's short formulas, which are good to about a hundredth of a degree.
Vec3f sun_direction_at(const PlaceAndTime& when);

/// The shape and the colours of Preetham et al.'s (1999) sky. Its brightness and the sun's are
/// fitted to Hošek and Wilkie's (2012), which Mitsuba has.
class Daylight {
public:
    Daylight(const Vec3f& to_sun, float turbidity, const Rgbf& ground_albedo, WorkingSpace space);

    /// For directions above the horizon.
    Rgb sky(const Vec3& direction) const;

    /// On a surface that faces the sun.
    Rgbf sun_irradiance() const;

private:
    Rgb relative_sky(const Vec3& direction) const;

    Vec3f to_sun_;
    float turbidity_;
    WorkingSpace space_;
    std::array<Rgbf, 3> xyz_axes_{space_.from_xyz({1, 0, 0}), space_.from_xyz({0, 1, 0}),
                                  space_.from_xyz({0, 0, 1})};
    Rgbf scale_;
};

}  // namespace scrim
