#include "core/image/mip_map.h"

#include <tuple>

namespace scrim {
namespace {

/// Lanes address texels with floats.
constexpr int longest_side = 1 << 20;

/// Larger levels are cached only for look-ups, or making one small level would flush the cache.
constexpr int first_small_level = 3;

/// The texels of a finer level that one of a coarser level covers, along one axis.
class Span {
public:
    Span(int texel, int size, int finer_size)
        : begin_(int64_t(texel) * finer_size), end_(begin_ + finer_size), unit_(size) {}

    int first() const { return int(begin_ / unit_); }
    int last() const { return int((end_ - 1) / unit_); }
    float share_of(int finer) const {
        return float(std::min(end_, (finer + 1) * unit_) - std::max(begin_, finer * unit_)) /
               float(end_ - begin_);
    }

private:
    int64_t begin_, end_, unit_;
};

Window finer_region(const Window& region, const Window& size, const Window& finer) {
    const int x = Span(region.x, size.width, finer.width).first();
    const int y = Span(region.y, size.height, finer.height).first();
    return {x, y, Span(region.x + region.width - 1, size.width, finer.width).last() + 1 - x,
            Span(region.y + region.height - 1, size.height, finer.height).last() + 1 - y};
}

/// Weighs by area, so that the mean stays the same where a side is odd.
Texels shrunk(const MipMap::Block& source, const Window& finer, const Window& region,
              const Window& size) {
    std::vector<Rgbf> colors(region.pixel_count(), Rgbf(0));
    std::vector<std::tuple<int, int, float>> taps;
    for (int column = 0; column < region.width; ++column) {
        const Span across(region.x + column, size.width, finer.width);
        for (int x = across.first(); x <= across.last(); ++x)
            taps.emplace_back(column, x, across.share_of(x));
    }
    for (int row = 0; row < region.height; ++row) {
        const Span down(region.y + row, size.height, finer.height);
        for (int y = down.first(); y <= down.last(); ++y) {
            const float row_share = down.share_of(y);
            for (const auto& [column, x, share] : taps)
                colors[size_t(row) * region.width + column] +=
                    source.at(x, y) * (share * row_share);
        }
    }
    return {region.width, region.height, std::move(colors)};
}

/// Of the bilinear patch between each texel and the next ones, which `heights` has too.
Texels slope_moments_of(const MipMap::Block& heights, const Window& region, const Window& size) {
    const auto height_at = [&](int x, int y) {
        return luminance(heights.at(std::min(x, size.width - 1), std::min(y, size.height - 1)));
    };
    const auto width = float(size.width), height = float(size.height);
    std::vector<Rgbf> moments;
    moments.reserve(region.pixel_count());
    for (int y = region.y; y < region.y + region.height; ++y) {
        for (int x = region.x; x < region.x + region.width; ++x) {
            const float corner = height_at(x, y);
            const float across = height_at(x + 1, y) - corner, down = height_at(x, y + 1) - corner;
            const float twist = height_at(x + 1, y + 1) - corner - across - down;
            const float along_u = (across + 0.5F * twist) * width;
            const float along_v = (down + 0.5F * twist) * height;
            const float within = (square(twist * width) + square(twist * height)) / 12;
            moments.emplace_back(along_u, along_v, square(along_u) + square(along_v) + within);
        }
    }
    return {region.width, region.height, std::move(moments)};
}

/// A copy that was cut short lacks the end of some level, whichever way its rows are stored.
void check_ends(ImageReader& reader) {
    for (size_t level = 0; level < reader.levels.size(); ++level) {
        const Window& data = level == 0 ? reader.data_window : reader.levels[level];
        if (data.pixel_count() == 0) continue;
        for (const int y : {data.y, data.y + data.height - 1})
            reader.read(int(level), {data.x + data.width - 1, y, 1, 1});
    }
}

}  // namespace

MipMap::MipMap(std::string path, const Encoding& encoding, const ColorConfig& config,
               std::shared_ptr<ClockCache> blocks, std::shared_ptr<ClockCache> open_files)
    : path_(std::move(path)), blocks_(std::move(blocks)), open_files_(std::move(open_files)) {
    const std::unique_ptr<ImageReader> reader = open_in_parts(path_);
    reads_parts_ = reader && reader->header.orientation == 1 &&
                   (reader->seeks_quickly || reader->levels[0].pixel_count() > max_image_pixels);
    if (!reads_parts_) {
        const StoredImage file = read_stored_image(path_);
        decoder_ = std::make_unique<Decoder>(file, encoding, path_, config);
        Texels texels(file, *decoder_);
        header_ = texels.header();
        lay_out({{0, 0, file.width, file.height}}, {});
        find_block(0, 0, 0, std::move(texels));
        return;
    }
    decoder_ = std::make_unique<Decoder>(reader->header, encoding, path_, config);
    header_ = decoder_->header();
    is_tiled_ = reader->is_tiled();
    if (std::max(header_.width, header_.height) > longest_side)
        throw InputError({path_}, "its header claims " + reader->levels[0].size_text() +
                                      " pixels, and no side may be above " +
                                      std::to_string(longest_side));
    reading_image(path_, [&] { check_ends(*reader); });
    // A file's own levels are means of its codes, which are too dark if those are sRGB.
    if (decoder_->is_linear()) stored_levels_ = int(reader->levels.size());
    lay_out({reader->levels.begin(), reader->levels.begin() + stored_levels_}, reader->tile);
}

MipMap::MipMap(const MipMap* heights)
    : blocks_(heights->blocks_),
      header_(heights->header_),
      reads_parts_(heights->reads_parts_),
      is_tiled_(heights->is_tiled_),
      heights_(heights) {
    for (const Level& theirs : heights->levels_) {
        Level& level = levels_.emplace_back();
        level.size = theirs.size;
        level.block = theirs.block;
    }
}

const MipMap& MipMap::slope_moments() const {
    std::call_once(slope_moments_made_, [&] { slope_moments_.reset(new MipMap(this)); });
    return *slope_moments_;
}

void MipMap::lay_out(std::vector<Window> sizes, const Window& tile) {
    while (sizes.back().pixel_count() > 1)
        sizes.push_back(
            {0, 0, std::max(sizes.back().width / 2, 1), std::max(sizes.back().height / 2, 1)});
    for (const Window& size : sizes) {
        const Window least = level_count() < stored_levels_ ? tile : Window();
        Level& level = levels_.emplace_back();
        level.size = size;
        level.block = {0, 0, size.width, reads_parts_ ? 16 : size.height};
        if (tile.width > 0)
            level.block = {0, 0, std::max(least.width, 64), std::max(least.height, 64)};
    }
}

MipMap::BlockPtr MipMap::block_at(int level, int x, int y) const {
    BlockPtr block = find_block(level, x, y);
    if (block->wants_pin && block->wants_pin.exchange(false)) {
        const std::scoped_lock lock(pinning_);
        pinned_.push_back(block);
    }
    return block;
}

MipMap::BlockPtr MipMap::find_block(int level, int x, int y, std::optional<Texels> made) const {
    const Level& own = levels_[level];
    const auto blocks_in = [](int length, int side) { return size_t(length - 1) / side + 1; };
    const size_t columns = blocks_in(own.size.width, own.block.width);
    std::call_once(own.slots_made, [&] {
        own.slots = decltype(own.slots)(columns * blocks_in(own.size.height, own.block.height));
    });
    const size_t index = y / own.block.height * columns + x / own.block.width;
    Slot& slot = own.slots[index];
    if (BlockPtr block = slot.block.load().lock()) {
        block->touch();
        return block;
    }
    const std::scoped_lock lock(own.making[index % own.making.size()]);
    if (BlockPtr block = slot.block.load().lock()) return block;
    const Window region = whole_tiles({x, y, 1, 1}, own.size, own.block);
    // Not `make_shared`, whose memory the slot would hold on to.
    BlockPtr block =
        std::make_unique<const Block>(region, made ? std::move(*made) : make_texels(level, region));
    if (reads_parts_ || block->texels.bytes() < blocks_->capacity() / 4)
        blocks_->keep(block, block->texels.bytes());
    block->wants_pin = !reads_parts_ || (!is_tiled_ && ++slot.times_made >= 3);
    slot.block = block;
    return block;
}

MipMap::BlockPtr MipMap::covering(int level, const Window& region) const {
    if (!reads_parts_) return find_block(level, 0, 0);
    if (level < first_small_level)
        return std::make_shared<const Block>(region, make_texels(level, region));
    const Level& own = levels_[level];
    const Window all = whole_tiles(region, own.size, own.block);
    std::vector<Rgbf> colors(region.pixel_count());
    for (int y = all.y; y < all.y + all.height; y += own.block.height) {
        for (int x = all.x; x < all.x + all.width; x += own.block.width) {
            const BlockPtr block = find_block(level, x, y);
            const Window shared = overlap_of(region, block->window);
            for (size_t texel = 0; texel < shared.pixel_count(); ++texel)
                colors[region.index_of(shared, texel)] = block->at(
                    shared.x + int(texel % shared.width), shared.y + int(texel / shared.width));
        }
    }
    return std::make_shared<const Block>(region,
                                         Texels(region.width, region.height, std::move(colors)));
}

Texels MipMap::make_texels(int level, const Window& region) const {
    if (heights_ != nullptr && level == 0) {
        const Window wider{region.x, region.y, region.width + 1, region.height + 1};
        return slope_moments_of(*heights_->covering(0, overlap_of(wider, size_of(0))), region,
                                size_of(0));
    }
    if (level < stored_levels_) {
        Texels texels(read(level, region), *decoder_);
        if (texels.flaw().empty()) return texels;
        if (reads_parts_) has_met_flaw_ = true;
        // In a smaller level, one bad texel has spread to all that it was averaged with.
        if (level == 0) return texels;
    }
    const Window &size = size_of(level), &finer = size_of(level - 1);
    return shrunk(*covering(level - 1, finer_region(region, size, finer)), finer, region, size);
}

StoredImage MipMap::read(int level, const Window& region) const {
    const auto check_is_same = [&](const ImageHeader& now) {
        if (now.width != header_.width || now.height != header_.height ||
            now.channels != header_.channels)
            throw InputError({path_}, "the image was replaced while it was in use", Code::bad_file);
    };
    const auto attempt = [&] {
        if (!reads_parts_) {
            StoredImage image = read_stored_image(path_);
            check_is_same(image);
            return image;
        }
        std::shared_ptr<OpenFile> file = file_.lock();
        if (!file) {
            file = std::make_shared<OpenFile>();
            file->reader = open_in_parts(path_);
            if (!file->reader) throw std::runtime_error("it is gone or damaged");
            check_is_same(file->reader->header);
            open_files_->keep(file, 1);
            file_ = file;
        }
        file->touch();
        if (level >= std::ssize(file->reader->levels)) check_is_same({});
        return file->reader->read(level, region);
    };
    const std::scoped_lock lock(reading_);
    try {
        return attempt();
    } catch (const std::exception&) {
        file_.reset();  // A file server's failure often passes when the file is opened again.
        return reading_image(path_, attempt);
    }
}

Rgbf MipMap::average() const {
    int level = 0;
    while (size_of(level).pixel_count() > 1024) ++level;
    return covering(level, size_of(level))->texels.average();
}

}  // namespace scrim
