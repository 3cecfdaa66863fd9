// Reading part of an image. The OpenImageIO module shares the inline functions.
#pragma once

#include <memory>

#include "core/image/formats.h"
#include "scrim/diagnostic.h"

namespace scrim {

/// An open file, for one thread at a time. It throws std::exception with the cause alone.
class ImageReader {
public:
    /// For `could_hold`, in formats that have no limit to their compression.
    static constexpr double most_flat_pixels = 1 << 26;

    virtual ~ImageReader() = default;

    /// Before `header.orientation` is followed.
    virtual StoredImage read(int level, const Window& region) = 0;

    bool is_tiled() const { return tile.width > 0; }

    ImageHeader header;
    Window tile;                 // Empty if it is stored in rows.
    bool seeks_quickly = false;  // Parts may be read in any order.
    std::vector<Window> levels;  // Of its MIP map, each at the origin. The first is the image.
    Window data_window;          // The part of the first that is stored. The rest is zero.
};

/// Null unless it is an EXR or a TIFF, which can be read in parts. Throws InputError.
std::unique_ptr<ImageReader> open_in_parts(const std::string& path);

std::unique_ptr<ImageReader> open_exr(const std::string& path);

/// Runs `work`, and blames what a reader throws on its file.
auto reading_image(const std::string& path, auto&& work) {
    try {
        return work();
    } catch (const InputError&) {
        throw;
    } catch (const std::bad_alloc&) {
        throw;
    } catch (const std::exception& error) {
        throw InputError({path}, std::string("cannot read the image: ") + error.what(),
                         Code::bad_file);
    }
}

/// It has no pixels if they do not meet.
inline Window overlap_of(const Window& a, const Window& b) {
    const int x = std::max(a.x, b.x), y = std::max(a.y, b.y);
    return {x, y, std::max(std::min(a.x + a.width, b.x + b.width) - x, 0),
            std::max(std::min(a.y + a.height, b.y + b.height) - y, 0)};
}

/// The tiles that a region touches, of those that `level` is cut into.
inline Window whole_tiles(const Window& region, const Window& level, const Window& tile) {
    const int width = tile.width, height = tile.height;
    const int left = (region.x - level.x) % width, top = (region.y - level.y) % height;
    return overlap_of(
        level, {region.x - left, region.y - top, (left + region.width + width - 1) / width * width,
                (top + region.height + height - 1) / height * height});
}

/// Crops an image whose pixels cover `held`, or pads it with zeros.
inline StoredImage reframed(StoredImage image, const Window& held, const Window& wanted) {
    image.width = wanted.width;
    image.height = wanted.height;
    if (held == wanted) return image;
    const auto reframe = [&]<class T>(std::vector<T>& values) {
        std::vector<T> moved(wanted.pixel_count() * image.channels);
        const Window shared = overlap_of(held, wanted);
        for (size_t pixel = 0; pixel < shared.pixel_count(); pixel += shared.width)
            std::copy_n(&values[held.index_of(shared, pixel) * image.channels],
                        shared.width * image.channels,
                        &moved[wanted.index_of(shared, pixel) * image.channels]);
        values = std::move(moved);
    };
    image.bytes.empty() ? reframe(image.floats) : reframe(image.bytes);
    return image;
}

}  // namespace scrim
