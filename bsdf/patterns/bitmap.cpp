#include "bsdf/patterns/encoding.h"
#include "bsdf/patterns/uv_map.h"
#include "bsdf/texture.h"

namespace scrim {
namespace {

enum class Wrap { repeat, mirror, clamp };

struct Lookup {
    bool is_nearest;
    Wrap wrap_u, wrap_v;
};

Lookup read_lookup(Parameters& in) {
    const std::vector<std::string> wraps{"repeat", "mirror", "clamp"};
    const int filter =
        in.choice("filter_type", "bilinear", {"bilinear", "nearest", "trilinear", "ewa"},
                  "How texels are blended. The last two mean `bilinear`: the pixel's samples do "
                  "their smoothing.");
    const int wrap = in.choice("wrap_mode", "repeat", wraps, "What lies outside the image.");
    if (!in.is_legacy()) return {filter == 1, Wrap(wrap), Wrap(wrap)};
    in.ignore("max_anisotropy", "The pixel's samples do the smoothing.");
    return {filter == 1,
            Wrap(in.choice("wrap_mode_u", wraps[wrap], wraps, "`wrap_mode` for u alone.")),
            Wrap(in.choice("wrap_mode_v", wraps[wrap], wraps, "`wrap_mode` for v alone."))};
}

Texels read_texels(Parameters& in) {
    Encoding encoding = read_encoding(in);
    if (in.flag("raw", false, "Take the values as stored. Otherwise `color_space` decides.")) {
        if (in.has("color_space")) in.fail("color_space", "contradicts \"raw\"; give only one");
        encoding.curve = Encoding::Curve::linear;
    }
    if (in.is_legacy()) {
        encoding.only_channel = in.choice("channel", "all", {"all", "r", "g", "b", "a"},
                                          "One channel to read as grey.") -
                                1;
    }
    in.ignore("format", "Texels keep the precision of the file.");
    in.ignore("accel", "It concerns graphics cards.");
    const std::string path =
        in.file("filename", "The image. Its top row is v = 0, and its alpha is dropped.");
    return in.loading("filename", [&] { return Texels(path, encoding); });
}

/// Brings a whole-numbered coordinate into the image. Even NaN ends up inside.
Int wrapped(Float texel, int size, Wrap wrap) {
    const auto modulo = [&](int period) {
        return texel - floor((texel + 0.5F) * (1 / float(period))) * period;
    };
    if (wrap == Wrap::repeat) texel = modulo(size);
    if (wrap == Wrap::mirror) texel = min(modulo(2 * size), 2 * size - 1 - modulo(2 * size));
    return Int(clamp(texel, 0, size - 1));
}

class Bitmap final : public Texture {
public:
    explicit Bitmap(Parameters& in)
        : map_(in), lookup_(read_lookup(in)), texels_(read_texels(in)) {}

    Rgb color(const Surface& at) const override {
        const Vec2 position = texel_position(at);
        if (lookup_.is_nearest)
            return texels_.fetch(column(floor(position.x)), row(floor(position.y)));
        const Cell cell = cell_around(position);
        return cell.colors.at(cell.within);
    }

    Vec2 gradient(const Surface& at) const override {
        if (lookup_.is_nearest) return {0, 0};
        const auto [colors, within] = cell_around(texel_position(at));
        const Rgb along_x = colors.at({1, within.y}) - colors.at({0, within.y});
        const Rgb along_y = colors.at({within.x, 1}) - colors.at({within.x, 0});
        return map_.pull_back(
            {luminance(along_x) * texels_.width(), luminance(along_y) * texels_.height()});
    }

    Rgbf average() const override { return texels_.average(); }

private:
    /// The four texel centres around a point, and where it lies between them.
    struct Cell {
        Corners<Rgb> colors;
        Vec2 within;
    };

    Vec2 texel_position(const Surface& at) const {
        const Vec2 uv = map_(at.uv);
        return {uv.x * texels_.width(), uv.y * texels_.height()};
    }

    Int column(Float x) const { return wrapped(x, texels_.width(), lookup_.wrap_u); }
    Int row(Float y) const { return wrapped(y, texels_.height(), lookup_.wrap_v); }

    Cell cell_around(const Vec2& position) const {
        const Vec2 from_centre = position - Vec2{0.5F, 0.5F};
        const Float x = floor(from_centre.x);
        const Float y = floor(from_centre.y);
        return {texels_.fetch_corners(column(x), column(x + 1), row(y), row(y + 1)),
                from_centre - Vec2{x, y}};
    }

    UvMap map_;
    Lookup lookup_;
    Texels texels_;
};

}  // namespace

extern const Plugin bitmap_plugin{"texture", "bitmap",
                                  "An image file. Read as a number, it gives its luminance.",
                                  construct<Bitmap>};

}  // namespace scrim
