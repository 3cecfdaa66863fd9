#pragma once

#include "core/image/clock_cache.h"
#include "core/image/image_reader.h"
#include "core/image/texels.h"

namespace scrim {

/// An image at every size, of which only the blocks in use are held. Texels are decoded before they
/// are averaged, and depend on nothing but the file. Threads may share it.
///
/// In a file that is not tiled, a miss decodes whole rows, or as in a PNG, the whole file. So that
/// a small cache cannot stall a render, such blocks are pinned in memory: rows when they are made
/// for the third time, and the others at once.
class MipMap {
public:
    struct Block : ClockCache::Entry {
        Block(const Window& covered, Texels held) : window(covered), texels(std::move(held)) {}

        Rgbf at(int x, int y) const { return texels.at(x - window.x, y - window.y); }

        Window window;
        Texels texels;
        mutable std::atomic<bool> wants_pin = false;  // Once a look-up uses it.
    };
    using BlockPtr = std::shared_ptr<const Block>;

    /// Throws InputError, for a file that is cut off too.
    MipMap(std::string path, const Encoding& encoding, const ColorConfig& config,
           std::shared_ptr<ClockCache> blocks, std::shared_ptr<ClockCache> open_files);

    const ImageHeader& header() const { return header_; }
    int level_count() const { return int(levels_.size()); }
    const Window& size_of(int level) const { return levels_[level].size; }

    /// The one that holds a texel. Throws InputError if the file can no longer be read.
    BlockPtr block_at(int level, int x, int y) const;

    /// As `Texels::average`, but from a small level.
    Rgbf average() const;

    /// The same levels for its luminance's slopes per unit of u and of v, and the sum of their
    /// squares (Olano and Baker 2010, "LEAN mapping"). They are all made from the full size.
    const MipMap& slope_moments() const;

    /// Whether a part that was read after it was opened had a NaN or an infinity.
    bool has_met_flaw() const { return has_met_flaw_; }

private:
    struct Slot {
        std::atomic<std::weak_ptr<const Block>> block;
        int times_made = 0;
    };

    struct Level {
        Window size, block;

        mutable std::once_flag slots_made;
        mutable std::vector<Slot> slots;
        mutable std::array<std::mutex, 8> making;  // Blocks share them.
    };

    struct OpenFile : ClockCache::Entry {
        std::unique_ptr<ImageReader> reader;
    };

    explicit MipMap(const MipMap* heights);

    void lay_out(std::vector<Window> sizes, const Window& tile);
    BlockPtr find_block(int level, int x, int y, std::optional<Texels> made = {}) const;
    BlockPtr covering(int level, const Window& region) const;
    Texels make_texels(int level, const Window& region) const;
    StoredImage read(int level, const Window& region) const;

    std::string path_;
    std::shared_ptr<ClockCache> blocks_, open_files_;
    std::unique_ptr<const Decoder> decoder_;
    ImageHeader header_;
    bool reads_parts_ = false, is_tiled_ = false;
    int stored_levels_ = 1;  // Those that are taken from the file.
    std::deque<Level> levels_;

    const MipMap* heights_ = nullptr;  // If it holds the slope moments of another, and has no file.
    mutable std::once_flag slope_moments_made_;
    mutable std::unique_ptr<const MipMap> slope_moments_;

    mutable std::mutex pinning_, reading_;
    mutable std::vector<BlockPtr> pinned_;
    mutable std::weak_ptr<OpenFile> file_;
    mutable std::atomic<bool> has_met_flaw_ = false;
};

}  // namespace scrim
