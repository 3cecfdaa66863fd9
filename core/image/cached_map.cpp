#include <filesystem>
#include <numbers>

#include "core/image/mip_map.h"
#include "core/image/texel_filter.h"
#include "core/image/texture_cache.h"
#include "core/io/frame_name.h"
#include "core/runtime/parallel.h"

namespace scrim {
namespace {

/// One level of a MIP map, for some of the lanes. The others are black.
class LevelTexels {
public:
    LevelTexels(const MipMap& map, int level, Mask lanes)
        : map_(map), level_(level), lanes_(lanes) {}

    int width() const { return map_.size_of(level_).width; }
    int height() const { return map_.size_of(level_).height; }
    bool is_full_size() const { return level_ == 0; }
    LevelTexels slope_moments() const { return {map_.slope_moments(), level_, lanes_}; }

    Rgb fetch(Int x, Int y) const {
        Rgb colors(0);
        for_each_lane(lanes_, [&](int lane) { fetch_lane(x, y, lane, colors); });
        return colors;
    }

    Corners<Rgb> fetch_corners(Int left, Int right, Int top, Int bottom) const {
        Corners<Rgb> colors{Rgb(0), Rgb(0), Rgb(0), Rgb(0)};
        for_each_lane(lanes_, [&](int lane) {
            fetch_lane(left, top, lane, colors.top_left);
            fetch_lane(right, top, lane, colors.top_right);
            fetch_lane(left, bottom, lane, colors.bottom_left);
            fetch_lane(right, bottom, lane, colors.bottom_right);
        });
        return colors;
    }

private:
    void fetch_lane(Int x, Int y, int lane, Rgb& colors) const {
        if (!block_ || !block_->window.contains({x[lane], y[lane], 1, 1}))
            block_ = map_.block_at(level_, x[lane], y[lane]);
        const Rgbf color = block_->at(x[lane], y[lane]);
        colors.r.set(lane, color.r);
        colors.g.set(lane, color.g);
        colors.b.set(lane, color.b);
    }

    const MipMap& map_;
    int level_;
    Mask lanes_;
    mutable MipMap::BlockPtr block_;  // The last one, which the next texel is likely in too.
};

/// One file under tile 0, or UDIM tiles.
class CachedMap final : public ImageMap {
public:
    CachedMap(const Context& context, const std::map<int, std::string>& paths,
              const Encoding& encoding, const Style& style)
        : style_(style) {
        const std::vector<std::pair<int, std::string>> tiles(paths.begin(), paths.end());
        std::vector<std::shared_ptr<const MipMap>> maps(tiles.size());
        for_each_in_parallel(int(tiles.size()), [&](int index) {
            maps[index] = context.textures().mip_map(tiles[index].second, encoding);
        });
        header_ = maps[0]->header();
        header_.warnings.clear();
        for (size_t index = 0; index < tiles.size(); ++index) {
            const int tile = tiles[index].first;
            files_[tile] = maps[index];
            for (const std::string& warning : maps[index]->header().warnings)
                header_.warnings.push_back(
                    (tile > 0 ? "in tile " + std::to_string(tile) + ", " : "") + warning);
        }
    }

    Rgb color(const Vec2& uv, Float width) const override {
        return look_up(uv, width, Rgb(0), [&](const LevelTexels& texels, const Vec2& at) {
            return TexelFilter(texels, style_).color(at);
        });
    }

    Vec2 gradient(const Vec2& uv, Float width) const override {
        return look_up(uv, width, Vec2{0, 0}, [&](const LevelTexels& texels, const Vec2& at) {
            return TexelFilter(texels, style_).gradient(at);
        });
    }

    Float lost_variance(const Vec2& uv, Float width) const override {
        return look_up(uv, width, Float(0), [&](const LevelTexels& texels, const Vec2& at) {
            if (texels.is_full_size()) return Float(0);
            const Rgb moments = TexelFilter(texels.slope_moments(), style_).color(at);
            return max(moments.b - square(moments.r) - square(moments.g), 0);
        });
    }

    Rgbf average() const override {
        Rgbf sum(0);
        for (const auto& [tile, map] : files_) sum += map->average();
        return sum / float(files_.size());
    }

    bool filters() const override { return style_.filter == Filter::trilinear; }
    const ImageHeader& header() const override { return header_; }

private:
    template <class T>
    T look_up(const Vec2& uv, Float width, T result, const auto& read) const {
        const bool has_tiles = !files_.contains(0);
        const Vec2 within = has_tiles ? Vec2{fract(uv.x), fract(uv.y)} : uv;
        Int tiles = 0;
        for_each_lane(has_tiles, [&](int lane) {
            tiles.set(lane, udim_tile_at({uv.x[lane], uv.y[lane]}));
        });
        for_each_distinct(tiles, true, [&](int tile, Mask on_tile) {
            const auto file = files_.find(tile);
            if (file == files_.end()) return;
            const MipMap& map = *file->second;
            const Float place = filters() ? level_for(map, width) : 0;
            for_each_distinct(Int(place), on_tile, [&](int level, Mask lanes) {
                const auto in_level = [&](int which, Mask wanted) {
                    return read(LevelTexels(map, which, wanted), within);
                };
                const T finer = in_level(level, lanes);
                const Mask blends = lanes & (place > level);
                result = select(lanes, finer, result);
                if (any(blends))
                    result = select(blends, mix(finer, in_level(level + 1, blends), place - level),
                                    result);
            });
        });
        return result;
    }

    /// Where a texel is as wide as the footprint.
    static Float level_for(const MipMap& map, Float width) {
        const int side = std::min(map.header().width, map.header().height);
        return clamp(log(clamp(width * side, 1, 1e9F)) * std::numbers::log2e_v<float>, 0,
                     map.level_count() - 1);
    }

    std::map<int, std::shared_ptr<const MipMap>> files_;
    ImageHeader header_;
    Style style_;
};

/// The cache's size has no say in this, since it must not change the picture.
bool is_very_large(const std::string& path, const ImageHeader& header) {
    std::error_code error;
    return 1e-6 * header.width * header.height * (header.is_float ? 12 : 4) > 512 &&
           std::filesystem::file_size(path, error) > 32 << 20;
}

}  // namespace

std::unique_ptr<const ImageMap> open_image_map(const Context& context, const std::string& path,
                                               const Encoding& encoding, ImageMap::Style style,
                                               std::optional<bool> is_cached) {
    using enum ImageMap::Filter;
    bool wants_levels = is_cached.value_or(false);
    if (const auto reader = is_cached ? nullptr : open_in_parts(path)) {
        wants_levels = reader->levels.size() > 1 ||
                       (!reader->is_tiled() && is_very_large(path, reader->header));
        is_cached = wants_levels || reader->is_tiled();
    }
    if (style.filter == by_file) style.filter = wants_levels ? trilinear : bilinear;
    if (!is_cached.value_or(false) && style.filter != trilinear)
        return make_memory_map(context.textures().whole(path, encoding), style);
    return std::make_unique<CachedMap>(context, std::map<int, std::string>{{0, path}}, encoding,
                                       style);
}

std::unique_ptr<const ImageMap> open_udim_map(const Context& context,
                                              const std::map<int, std::string>& paths,
                                              const Encoding& encoding, ImageMap::Filter filter) {
    if (filter == ImageMap::Filter::by_file) filter = ImageMap::Filter::trilinear;
    return std::make_unique<CachedMap>(context, paths, encoding,
                                       ImageMap::Style{Wrap::clamp, Wrap::clamp, filter});
}

int udim_tile_at(const Vec2f& uv) {
    const float column = std::floor(uv.x), row = std::abs(std::floor(uv.y));
    return column >= 0 && column < 10 && row < 100 ? first_udim_tile + int(column) + 10 * int(row)
                                                   : 0;
}

}  // namespace scrim
