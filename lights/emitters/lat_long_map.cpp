#include "lights/emitters/lat_long_map.h"

#include "bsdf/textures/encoding.h"

namespace scrim {
namespace {

std::shared_ptr<const Panorama> read_lat_long_map(Parameters& in) {
    Encoding encoding = read_encoding(in);
    encoding.use = Encoding::Use::environment;
    const Array* pixels = read_pixels(in);
    const char* name = pixels != nullptr ? "data" : "filename";
    const std::string path =
        pixels != nullptr
            ? ""
            : in.file("filename", "A latitude-longitude image. +y is up, and its centre is +z.");
    return in.retained<Panorama>(
        {"scale", "to_world", "light_group", "role", "exposure", "temperature", "tint",
         "visible_camera", "diffuse", "specular", "volume", "illuminates", "shadowed_by"},
        [&] {
            const auto texels = pixels != nullptr ? texels_of(in, *pixels, encoding)
                                                  : load_texels(in, name, path, encoding);
            // It is likely the sun, whose light cannot be guessed.
            if (!texels->flaw().empty()) in.fail(name, "has " + texels->flaw());
            if (texels->header().is_cube_map)
                in.fail(
                    name,
                    "is a cube map; make a latitude-longitude map of it, as `exrenvmap -l` does");
            warn_about_image(in, name, texels->header());
            return Panorama(*texels);
        });
}

}  // namespace

LatLongMap::LatLongMap(Parameters& in, std::string_view placement_help, const Rgbf& gain)
    : scale_(gain * in.number("scale", 1, not_negative, "A factor on the radiance.")),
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
    const Float y = atan2(sin_polar, local.y) * inv_pi * texels_->cell_rows();
    const Int column = clamp(Int(x), 0, texels_->width() - 1);
    const Int row = clamp(Int(y), 0, texels_->cell_rows() - 1);
    return {column, row, {x - Float(column), y - Float(row)}, sin_polar};
}

std::pair<LatLongMap::Spot, Vec3> LatLongMap::spot_and_direction(Int column, Int row,
                                                                 const Vec2& within) const {
    const SinCos azimuth = sin_cos_turns((Float(column) + within.x + 0.5F) / texels_->width());
    const SinCos polar = sin_cos_turns(0.5F * (Float(row) + within.y) / texels_->cell_rows());
    const Vec3 local(polar.sin * azimuth.sin, polar.cos, -polar.sin * azimuth.cos);
    return {{column, row, within, polar.sin}, normalize(to_world_.lanes().vector(local))};
}

Rgb LatLongMap::radiance_along(const Vec3& direction) const {
    const Spot spot = spot_along(direction);
    return texels_->cell(spot.column, spot.row).colors.at(spot.within) * scale_;
}

}  // namespace scrim
