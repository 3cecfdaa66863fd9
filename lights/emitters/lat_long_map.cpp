#include "lights/emitters/lat_long_map.h"

#include "bsdf/textures/encoding.h"

namespace scrim {
namespace {

void check_finite(const Parameters& in, const char* name, const Texels& texels) {
    for (int y = 0; y < texels.height(); ++y) {
        for (int x = 0; x < texels.width(); ++x) {
            if (std::isfinite(mean(texels.at(x, y)))) continue;
            in.fail(name, "has a NaN or an infinity at pixel " + std::to_string(x) + ", " +
                              std::to_string(y));
        }
    }
}

std::shared_ptr<const Texels> read_lat_long_map(Parameters& in) {
    const Encoding encoding = read_encoding(in);
    const Array* pixels = read_pixels(in);
    const std::string path =
        pixels != nullptr
            ? ""
            : in.file("filename", "A latitude-longitude image. +y is up, and its centre is +z.");
    const auto load = [&] { return Texels(path, encoding, in.context().color()); };
    return in.retained<Texels>(lat_long_texels_ignore, [&] {
        Texels texels =
            pixels != nullptr ? texels_of(in, *pixels, encoding) : in.loading("filename", load);
        check_finite(in, pixels != nullptr ? "data" : "filename", texels);
        return texels;
    });
}

}  // namespace

LatLongMap::LatLongMap(Parameters& in, std::string_view placement_help)
    : scale_(in.number("scale", 1, not_negative, "A factor on the radiance.")),
      to_world_(in.transform("to_world", placement_help)),
      to_local_(inverse(to_world_)),
      texels_(read_lat_long_map(in)) {
    if (!is_invertible(to_world_) || !keeps_angles(to_world_, 1e-2F))
        in.fail("to_world", "may only move, rotate, mirror and scale evenly");
}

LatLongMap::Spot LatLongMap::spot_along(const Vec3& direction) const {
    const Vec3 local = normalize(to_local_.lanes().vector(direction));
    const Float sin_polar = sqrt(square(local.x) + square(local.z));
    const Float x =
        fract(turns_of(-local.z, local.x) - 0.5F / float(texels_->width())) * texels_->width();
    const Float y = atan2(sin_polar, local.y) * inv_pi * cell_rows();
    const Int column = clamp(Int(x), 0, texels_->width() - 1);
    const Int row = clamp(Int(y), 0, cell_rows() - 1);
    return {column, row, {x - Float(column), y - Float(row)}, sin_polar};
}

std::pair<LatLongMap::Spot, Vec3> LatLongMap::spot_and_direction(Int column, Int row,
                                                                 const Vec2& within) const {
    const SinCos azimuth = sin_cos_turns((Float(column) + within.x + 0.5F) / texels_->width());
    const SinCos polar = sin_cos_turns(0.5F * (Float(row) + within.y) / cell_rows());
    const Vec3 local(polar.sin * azimuth.sin, polar.cos, -polar.sin * azimuth.cos);
    return {{column, row, within, polar.sin}, normalize(to_world_.lanes().vector(local))};
}

Rgb LatLongMap::radiance_along(const Vec3& direction) const {
    const Spot spot = spot_along(direction);
    return cell(spot.column, spot.row).at(spot.within) * scale_;
}

}  // namespace scrim
