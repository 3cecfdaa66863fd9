#include <filesystem>
#include <fstream>

#include "core/image/image_map.h"
#include "core/image/texture_cache.h"
#include "core/io/file.h"
#include "core/io/frame_name.h"

namespace scrim {
namespace {

auto blaming(const std::string& path, auto&& work) {
    try {
        return work();
    } catch (const std::runtime_error& error) {
        throw InputError({path}, std::string("cannot read the image: ") + error.what());
    }
}

class CachedFile {
public:
    CachedFile(const Context& context, const std::string& path, const Encoding& encoding)
        : path_(path),
          image_(blaming(path, [&] { return context.textures().open(path); })),
          decoder_(image_->header(), encoding, path, context.color()) {}

    const CachedImage& image() const { return *image_; }

    /// The colour, and then those of a small step along u and along v.
    std::array<Rgbf, 3> look_up(const CachedImage::Query& query, const CachedImage::Style& style,
                                bool wants_steps) const {
        const CachedImage::Answer answer =
            blaming(path_, [&] { return image_->look_up(query, style, wants_steps); });
        const auto color_of = [&](const std::array<float, 4>& values) {
            const auto [red, green, blue] = decoder_.channels();
            return Rgbf(values[red], values[green], values[blue]);
        };
        const Rgbf code = color_of(answer.value);
        std::array colors{code, code + color_of(answer.along_u) * step(),
                          code + color_of(answer.along_v) * step()};
        decoder_.decode(std::span(colors).first(wants_steps ? 3 : 1));
        return colors;
    }

    float step() const { return 0.1F / float(image_->header().width); }

private:
    std::string path_;
    std::unique_ptr<CachedImage> image_;
    Decoder decoder_;
};

/// One file under tile 0, or UDIM tiles.
class CachedMap final : public ImageMap {
public:
    CachedMap(const Context& context, const std::map<int, std::string>& paths,
              const Encoding& encoding, const Style& style)
        : style_(style) {
        for (const auto& [tile, path] : paths) files_.try_emplace(tile, context, path, encoding);
    }

    Rgb color(const Vec2& uv, Float width) const override {
        Rgb result(0);
        for_each_query(uv, width,
                       [&](int lane, const CachedFile& file, const CachedImage::Query& query) {
                           const Rgbf color = file.look_up(query, style_, false)[0];
                           result.r.set(lane, color.r);
                           result.g.set(lane, color.g);
                           result.b.set(lane, color.b);
                       });
        return result;
    }

    Vec2 gradient(const Vec2& uv, Float width) const override {
        Vec2 result{0, 0};
        for_each_query(uv, width,
                       [&](int lane, const CachedFile& file, const CachedImage::Query& query) {
                           const auto [here, along_u, along_v] = file.look_up(query, style_, true);
                           result.x.set(lane, luminance(along_u - here) / file.step());
                           result.y.set(lane, luminance(along_v - here) / file.step());
                       });
        return result;
    }

    /// On a grid, since a tiled file may have no smaller levels.
    Rgbf average() const override {
        constexpr int side = 8;
        Rgbf sum(0);
        for (const auto& [tile, file] : files_) {
            for (int cell = 0; cell < side * side; ++cell) {
                const int row = cell / side, column = cell % side;
                sum += file.look_up(
                    {(float(column) + 0.5F) / side, (float(row) + 0.5F) / side, 1.F / side}, {},
                    false)[0];
            }
        }
        return sum / float(files_.size() * side * side);
    }

    float aspect() const override {
        return float(first().image().header().width) / float(first().image().header().height);
    }
    bool filters() const override { return true; }
    bool has_alpha() const override { return first().image().header().channels % 2 == 0; }
    const CachedFile& first() const { return files_.begin()->second; }

private:
    void for_each_query(const Vec2& uv, Float width, auto&& visit) const {
        const bool has_tiles = !files_.contains(0);
        const Vec2 within = has_tiles ? Vec2{fract(uv.x), fract(uv.y)} : uv;
        const Float bounded_width = clamp(width, 0, 2);
        for_each_lane((abs(uv.x) < 1e6F) & (abs(uv.y) < 1e6F), [&](int lane) {
            const auto file = files_.find(has_tiles ? udim_tile_at({uv.x[lane], uv.y[lane]}) : 0);
            if (file != files_.end())
                visit(lane, file->second,
                      CachedImage::Query{within.x[lane], within.y[lane], bounded_width[lane]});
        });
    }

    std::map<int, CachedFile> files_;
    Style style_;
};

/// Without opening OpenImageIO, which is slow to load.
bool may_need_cache(const std::string& path, int cache_megabytes) {
    const std::string extension = extension_of(path);
    if (extension == ".tx" || extension == ".tex" || extension.starts_with(".tif")) return true;
    std::array<char, 6> start{};
    std::ifstream(path, std::ios::binary).read(start.data(), start.size());
    if (extension == ".exr" && (start[5] & 2) != 0) return true;  // Its flag for tiles.
    std::error_code error;
    const uintmax_t bytes = std::filesystem::file_size(path, error);
    return !error && bytes > (uintmax_t(cache_megabytes) << 20) / 64;
}

}  // namespace

std::unique_ptr<const ImageMap> open_image_map(const Context& context, const std::string& path,
                                               const Encoding& encoding,
                                               const ImageMap::Style& style,
                                               std::optional<bool> is_cached) {
    const int cache_megabytes = context.textures().megabytes();
    const auto held_whole = [&] {
        return make_memory_map({path, encoding, context.color()}, style);
    };
    if (!is_cached.value_or(may_need_cache(path, cache_megabytes))) return held_whole();
    auto map = std::make_unique<CachedMap>(context, std::map<int, std::string>{{0, path}}, encoding,
                                           style);
    const CachedImage& image = map->first().image();
    const double megabytes =
        1e-6 * image.header().width * image.header().height * (image.header().is_float ? 12 : 4);
    if (is_cached.has_value() || image.is_tiled() || megabytes > cache_megabytes / 4.0) return map;
    return held_whole();
}

std::unique_ptr<const ImageMap> open_udim_map(const Context& context,
                                              const std::map<int, std::string>& paths,
                                              const Encoding& encoding, bool is_nearest) {
    return std::make_unique<CachedMap>(context, paths, encoding,
                                       ImageMap::Style{Wrap::clamp, Wrap::clamp, is_nearest});
}

int udim_tile_at(const Vec2f& uv) {
    const float column = std::floor(uv.x), row = std::abs(std::floor(uv.y));
    return column >= 0 && column < 10 && row < 100 ? first_udim_tile + int(column) + 10 * int(row)
                                                   : 0;
}

}  // namespace scrim
