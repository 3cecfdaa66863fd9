#include "scene/view/plate.h"

#include "bsdf/textures/encoding.h"

namespace scrim {

Rgb Plate::at(const Vec2& film) const {
    const Float x = clamp(film.x * texels_->width() - 0.5F, 0, texels_->width() - 1);
    const Float y = clamp(film.y * texels_->height() - 0.5F, 0, texels_->height() - 1);
    const Int left(x);
    const Int top(y);
    return texels_
        ->fetch_corners(left, min(left + 1, texels_->width() - 1), top,
                        min(top + 1, texels_->height() - 1))
        .at({x - Float(left), y - Float(top)});
}

Plate Plate::resized(int width, int height) const {
    const int taps = std::max((texels_->width() - 1) / width, (texels_->height() - 1) / height) + 1;
    std::vector<Rgbf> colors;
    colors.reserve(size_t(width) * height);
    for (int y = 0; y < height; ++y) {
        for (int x = 0; x < width; x += lane_count) {
            Rgb sum(0);
            for (int tap = 0; tap < taps * taps; ++tap) {
                const auto [row, column] = std::div(tap, taps);
                sum += at({(Float(lane_index() + x) + (Float(column) + 0.5F) / taps) / width,
                           (y + (Float(row) + 0.5F) / taps) / height});
            }
            for_each_lane(first_lanes(width - x), [&](int lane) {
                colors.push_back(lane_of(sum, lane) / float(taps * taps));
            });
        }
    }
    return {Texels(width, height, std::move(colors)), where_};
}

PlatePtr read_plate(Parameters& in, std::string_view name, std::string_view help) {
    const std::optional<std::string> path = in.optional_file(name, help);
    Encoding encoding = read_encoding(in);
    encoding.use = Encoding::Use::plate;
    if (!path) {
        in.note_idle({"color_space", "gamma"}, "it names no plate");
        return nullptr;
    }
    return in.retained<Plate>(
        {"to_world", "fov", "focal_length", "focus_distance", "aperture_radius"}, [&] {
            auto texels = load_texels(in, name, *path, encoding);
            warn_about_image(in, name, texels->header());
            return Plate(std::move(texels), in.location_of(name));
        });
}

}  // namespace scrim
