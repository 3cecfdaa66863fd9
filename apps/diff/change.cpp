#include "apps/diff/change.h"

#include <bit>

#include "core/io/text.h"

namespace scrim {
namespace {

std::optional<Change> box_around(const Image& reference, const Image& test,
                                 const std::string& fault, size_t spared, auto&& differs) {
    const Window& window = reference.window;
    int left = window.width, right = 0, top = window.height, bottom = 0;
    size_t count = 0, worst_channel = 0;
    float worst = -1;
    for (size_t pixel = 0; pixel < window.pixel_count(); ++pixel) {
        bool is_off = false;
        for (size_t channel = 0; channel < reference.channels.size(); ++channel) {
            const float a = reference.pixel(pixel)[channel], b = test.pixel(pixel)[channel];
            if (!differs(a, b)) continue;
            is_off = true;
            if (std::abs(a - b) > worst)
                std::tie(worst, worst_channel) = std::pair(std::abs(a - b), channel);
        }
        if (!is_off) continue;
        ++count;
        const int x = int(pixel % window.width), y = int(pixel / window.width);
        left = std::min(left, x);
        right = std::max(right, x + 1);
        top = std::min(top, y);
        bottom = y + 1;
    }
    if (count <= spared) return std::nullopt;
    return change_in(reference, test, {window.x + left, window.y + top, right - left, bottom - top},
                     worst_channel,
                     counted(count, "pixel") + " " + fault + ", by up to " + format_rounded(worst));
}

}  // namespace

Change change_in(const Image& reference, const Image& test, const Window& region, size_t channel,
                 std::string evidence) {
    Change change{region, reference.channels[channel], 0, 0, std::move(evidence)};
    for (size_t pixel = 0; pixel < region.pixel_count(); ++pixel) {
        const size_t index = reference.window.index_of(region, pixel);
        change.reference += reference.pixel(index)[channel] / double(region.pixel_count());
        change.test += test.pixel(index)[channel] / double(region.pixel_count());
    }
    return change;
}

std::optional<Change> find_pixels_beyond(const Image& reference, const Image& test, float threshold,
                                         float slack, size_t spared) {
    return box_around(reference, test, "beyond the threshold", spared, [&](float a, float b) {
        return std::abs(a - b) > threshold * std::max({std::abs(a), std::abs(b), 0.1F}) + slack;
    });
}

std::optional<Change> find_other_bits(const Image& reference, const Image& test) {
    return box_around(reference, test, "with other bits", 0, [](float a, float b) {
        return std::bit_cast<uint32_t>(a) != std::bit_cast<uint32_t>(b);
    });
}

}  // namespace scrim
