#include "bsdf/textures/encoding.h"
#include "bsdf/textures/filtered_color.h"
#include "bsdf/textures/texture.h"
#include "bsdf/textures/uv_map.h"
#include "core/image/embedded.h"
#include "core/image/image_reader.h"
#include "core/io/frame_name.h"
#include "core/io/text.h"

namespace scrim {
namespace {

ImageMap::Filter read_filter(Parameters& in) {
    const std::optional<int> filter = in.optional_choice(
        "filter_type", {"bilinear", "nearest", "trilinear", "ewa"},
        "How texels are blended. `trilinear` uses a MIP map, and is the default for "
        "[large images](textures.md#large-images); `bilinear` is for the rest. `ewa` is not "
        "followed.");
    if (filter == 3) in.warn("filter_type", R"(cannot follow "ewa", so the default is used)");
    return filter && filter != 3 ? ImageMap::Filter(*filter) : ImageMap::Filter::by_file;
}

ImageMap::Style read_style(Parameters& in) {
    const std::vector<std::string> wraps{"repeat", "mirror", "clamp"};
    const ImageMap::Filter filter = read_filter(in);
    const int wrap = in.choice("wrap_mode", "repeat", wraps, "What lies outside the image.");
    return {Wrap(in.choice("wrap_mode_u", wraps[wrap], wraps, "`wrap_mode` for u alone.")),
            Wrap(in.choice("wrap_mode_v", wraps[wrap], wraps, "`wrap_mode` for v alone.")), filter};
}

constexpr std::string_view filename_help =
    "The image, or [tiles](textures.md#large-images) with `<UDIM>` in their name. Its top row is v "
    "= 0, and its alpha is dropped.";

std::unique_ptr<const ImageMap> read_tiles(Parameters& in, const UvMap& map,
                                           const Encoding& encoding, ImageMap::Filter filter) {
    const std::map<int, std::string> paths = in.tile_files("filename", filename_help);
    in.note_idle({"wrap_mode", "wrap_mode_u", "wrap_mode_v", "cache"},
                 "tiles are always cached, and end at their edges");
    const auto missing_tile = [paths, map](const Vec2f& uv) -> std::string {
        const Vec2 mapped = map({uv.x, uv.y});
        const int tile = udim_tile_at({mapped.x[0], mapped.y[0]});
        if (paths.contains(tile)) return "";
        if (tile == 0) return "those outside u = 0 to 10";
        auto [known, path] = *paths.begin();
        return in_quotes(path.replace(path.rfind(std::to_string(known)), 4, std::to_string(tile)));
    };
    in.needs().missing_tiles[paths.begin()->second] = std::make_shared<MissingTile>(missing_tile);
    return in.loading("filename",
                      [&] { return open_udim_map(in.context(), paths, encoding, filter); });
}

std::shared_ptr<const Texels> decoded_texels(const Parameters& in, std::string_view file,
                                             const Encoding& encoding) {
    return in.loading("encoded", [&] {
        const StoredImage image = reading_image("", [&] { return decode_embedded_image(file); });
        return std::make_shared<const Texels>(image,
                                              Decoder(image, encoding, "", in.context().color()));
    });
}

std::unique_ptr<const ImageMap> read_image(Parameters& in, const UvMap& map) {
    const ImageMap::Style style = read_style(in);
    Encoding encoding = read_encoding(in);
    if (in.flag("raw", false, "Take the values as stored. Otherwise `color_space` decides.")) {
        if (in.has("color_space")) in.fail("color_space", "contradicts \"raw\"; give only one");
        encoding.curve = Encoding::Curve::raw;
    }
    encoding.only_channel =
        in.choice("channel", "all", {"all", "r", "g", "b", "a"}, "One channel to read as grey.") -
        1;
    if (encoding.only_channel == 3 && in.has("color_space")) encoding = {.only_channel = 3};
    in.ignore("format", "Texels keep the precision of the file.");
    in.ignore("accel", "It concerns graphics cards.");
    const bool wants_cache = in.flag(
        "cache", false,
        "Read it through the texture cache. By default, only a tiled or very large file is.");
    const auto is_cached = in.has("cache") ? std::optional(wants_cache) : std::nullopt;
    const std::optional<std::string_view> file = in.bytes(
        "encoded", "In place of `filename`: a PNG, JPEG or WebP in memory. Its tags are left out.");
    const Array* pixels = read_pixels(in);
    if (file && (pixels != nullptr || in.has("filename")))
        in.fail(R"(takes only one of "filename", "data" and "encoded")");
    if (file || pixels != nullptr) {
        in.note_idle({"cache"}, "its pixels are in memory");
        if (style.filter == ImageMap::Filter::trilinear)
            in.warn("filter_type",
                    R"(is "bilinear" here, since an image in memory has no MIP map)");
        return make_memory_map(
            file ? decoded_texels(in, *file, encoding) : texels_of(in, *pixels, encoding), style);
    }
    if (in.names_tiles("filename")) return read_tiles(in, map, encoding, style.filter);
    const std::string path = in.file("filename", filename_help);
    if (style.filter == ImageMap::Filter::trilinear)
        in.note_idle({"cache"}, "a MIP map is always cached");
    return in.loading(
        "filename", [&] { return open_image_map(in.context(), path, encoding, style, is_cached); });
}

class Bitmap final : public Texture {
public:
    explicit Bitmap(Parameters& in)
        : map_(in), image_(read_image(in, map_)), filters_(image_->filters()) {
        warn_about_image(in, in.has("data") ? "data" : "filename", image_->header());
    }

    Rgb color(const Surface& at) const override {
        if (!filters_) return image_->color(map_(at.uv), 0);
        return filtered_color(*image_, map_(at.uv), width_at(at), at);
    }
    Vec2 gradient(const Surface& at) const override {
        return map_.pull_back(image_->gradient(map_(at.uv), width_at(at)));
    }
    Relief relief(const Surface& at) const override {
        const Float width = width_at(at);
        const Float uv_per_unit = where(width > 0, width / context_of(at).footprint());
        return {gradient(at), image_->lost_variance(map_(at.uv), width) * square(uv_per_unit)};
    }
    bool fades() const override { return filters_; }
    Float minification(const Surface& at) const override {
        const ImageHeader& header = image_->header();
        return saturate(width_at(at) * std::min(header.width, header.height) - 1);
    }
    Rgbf average() const override { return image_->average(); }
    float aspect() const override { return image_->header().aspect(); }
    bool is_decoded() const override { return image_->header().is_converted; }

private:
    Float width_at(const Surface& at) const {
        return filters_ ? footprint_in_uv(at) * map_.scale() : 0;
    }

    UvMap map_;
    std::unique_ptr<const ImageMap> image_;
    bool filters_;
};

}  // namespace

extern const Plugin bitmap_plugin{"texture", "bitmap",
                                  "An image file. Read as a number, it gives its luminance.",
                                  construct<Bitmap>};

}  // namespace scrim
