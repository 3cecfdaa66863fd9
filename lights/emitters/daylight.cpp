#include "lights/emitters/daylight.h"

#include <chrono>

#include "core/sampling/sobol.h"
#include "core/sampling/warp.h"

namespace scrim {
namespace {

/// Perez's five coefficients, each as a slope and an offset in turbidity; for Y, x and y.
using PerezTable = std::array<std::array<float, 2>, 5>;
constexpr PerezTable perez_luminance{{{0.1787F, -1.4630F},
                                      {-0.3554F, 0.4275F},
                                      {-0.0227F, 5.3251F},
                                      {0.1206F, -2.5771F},
                                      {-0.0670F, 0.3703F}}};
constexpr PerezTable perez_x{{{-0.0193F, -0.2592F},
                              {-0.0665F, 0.0008F},
                              {-0.0004F, 0.2125F},
                              {-0.0641F, -0.8989F},
                              {-0.0033F, 0.0452F}}};
constexpr PerezTable perez_y{{{-0.0167F, -0.2608F},
                              {-0.0950F, 0.0092F},
                              {-0.0079F, 0.2102F},
                              {-0.0441F, -1.6537F},
                              {-0.0109F, 0.0529F}}};

Float perez(const PerezTable& table, float turbidity, Float height, Float towards_sun) {
    const auto c = [&](size_t index) { return table[index][0] * turbidity + table[index][1]; };
    return (1 + c(0) * exp(c(1) / max(height, 0.01F))) *
           (1 + c(2) * exp(c(3) * acos(towards_sun)) + c(4) * square(towards_sun));
}

}  // namespace

Vec3f sun_direction_at(const PlaceAndTime& when) {
    using namespace std::chrono;
    constexpr double degree = 0.017453292519943295;
    const auto whole_days =
        sys_days(year(when.year) / when.month / when.day) - sys_days(year(2000) / 1 / 1);
    const double elapsed = double(whole_days.count()) + (when.utc_hours - 12) / 24;
    const double anomaly = degree * (357.528 + 0.9856003 * elapsed);
    const double ecliptic = degree * (280.460 + 0.9856474 * elapsed + 1.915 * std::sin(anomaly) +
                                      0.020 * std::sin(2 * anomaly));
    const double tilt = degree * (23.439 - 4e-7 * elapsed);
    const double ascension = std::atan2(std::cos(tilt) * std::sin(ecliptic), std::cos(ecliptic));
    const double declination = std::asin(std::sin(tilt) * std::sin(ecliptic));
    const double hour_angle =
        degree * (280.46062 + 360.98564737 * elapsed + when.longitude) - ascension;
    const double latitude = degree * when.latitude,
                 on_meridian = std::cos(declination) * std::cos(hour_angle);
    return Vec3f(
        Vec3d(-std::cos(declination) * std::sin(hour_angle),
              std::sin(latitude) * std::sin(declination) + std::cos(latitude) * on_meridian,
              std::sin(latitude) * on_meridian - std::cos(latitude) * std::sin(declination)));
}

Daylight::Daylight(const Vec3f& to_sun, float turbidity, const Rgbf& ground_albedo,
                   WorkingSpace space)
    : to_sun_(to_sun), turbidity_(turbidity), space_(std::move(space)) {
    constexpr int count = 1024;
    float found = 0;
    for (int first = 0; first < count; first += lane_count) {
        const Vec3 up =
            square_to_cosine_hemisphere(lattice_point(lane_index() + first, count).xy());
        const Float brightness = luminance(relative_sky({up.x, up.z, up.y}));
        for_each_lane(true, [&](int lane) { found += brightness[lane] / count; });
    }
    const float height = std::max(to_sun.y, 0.F);
    const float wanted = to_sun.y < 0 ? 0
                                      : 0.087F * std::pow(height + 0.005F, 0.44F) *
                                            std::pow(turbidity / 3, 0.3F + 0.5F * height);
    scale_ = (Rgbf(1) + (ground_albedo - Rgbf(0.3F)) * (0.1F + 0.6F * height)) * (wanted / found);
}

Rgb Daylight::sky(const Vec3& direction) const { return relative_sky(direction) * scale_; }

Rgb Daylight::relative_sky(const Vec3& direction) const {
    const float t = std::max(turbidity_, 2.F);  // The fits break down below that.
    const Float sun_height = std::max(to_sun_.y, 0.F), angle = acos(sun_height);
    const auto relative = [&](const PerezTable& table) {
        return perez(table, t, direction.y, dot(direction, Vec3(to_sun_))) /
               perez(table, t, 1, sun_height);
    };
    const Float x =
        relative(perez_x) * (t * t * polynomial(angle, 0.F, 0.00209F, -0.00375F, 0.00166F) +
                             t * polynomial(angle, 0.00394F, -0.03202F, 0.06377F, -0.02903F) +
                             polynomial(angle, 0.25886F, 0.06052F, -0.21196F, 0.11693F));
    const Float y =
        relative(perez_y) * (t * t * polynomial(angle, 0.F, 0.00317F, -0.00610F, 0.00275F) +
                             t * polynomial(angle, 0.00516F, -0.04153F, 0.08970F, -0.04214F) +
                             polynomial(angle, 0.26688F, 0.06670F, -0.26756F, 0.15346F));
    const Rgb color =
        Rgb(xyz_axes_[0]) * x + Rgb(xyz_axes_[1]) * y + Rgb(xyz_axes_[2]) * (1 - x - y);
    return per_channel([](Float c) { return max(c, 0); }, color * (relative(perez_luminance) / y));
}

Rgbf Daylight::sun_irradiance() const {
    if (to_sun_.y < 0) return Rgbf(0);
    // Kasten's (1966) air mass.
    const float air =
        1 / (to_sun_.y +
             0.15F * std::pow(93.885F - std::acos(std::min(to_sun_.y, 1.F)) / radians(1), -1.253F));
    const Rgbf depth = Rgbf(0.035F, 0.108F, 0.281F) + Rgbf(0.0275F * (turbidity_ - 1));
    return space_.from_rec709(Rgbf(1.667F, 1.518F, 1.427F) *
                              per_channel([&](float x) { return std::exp(-x * air); }, depth));
}

}  // namespace scrim
