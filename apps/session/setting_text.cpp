#include "apps/session/setting_text.h"

#include <charconv>

#include "core/io/text.h"
#include "scene/settings/film_settings.h"
#include "scrim/diagnostic.h"

namespace scrim {
namespace {

template <size_t Count>
std::array<int, Count> parse_sizes(const std::string& flag, const std::string& text,
                                   const char* separators, const std::string& example) {
    const std::vector<std::string_view> words = split(text, separators);
    std::array<int, Count> sizes{};
    for (size_t i = 0; i < Count; ++i) {
        const int64_t size = words.size() == Count ? parse_integer(words[i]).value_or(-1) : -1;
        const bool is_extent = i + 2 >= Count;
        if (size < (is_extent ? 1 : 0) || size > max_film_side) {
            throw InputError({flag}, "expected something like " + example +
                                         ", with sides of 1 to " + std::to_string(max_film_side) +
                                         ", not " + in_quotes(text));
        }
        sizes[i] = int(size);
    }
    return sizes;
}

}  // namespace

Resolution parse_resolution(const std::string& text) {
    const auto [width, height] = parse_sizes<2>("--res", text, "xX", "1920x1080");
    return {width, height};
}

Window parse_crop(const std::string& text) {
    const auto [x, y, width, height] = parse_sizes<4>("--crop", text, ",", "100,50,640,360");
    return {x, y, width, height};
}

Shard parse_shard(const std::string& text) {
    Shard shard{-1, 0};
    const char* const end = text.data() + text.size();
    const char* const slash = std::from_chars(text.data(), end, shard.index).ptr;
    if (*slash != '/' || std::from_chars(slash + 1, end, shard.count).ptr != end ||
        shard.index < 0 || shard.index >= shard.count)
        throw InputError({"--shard"}, "expected I/N with I from 0 to N - 1, such as 0/4, not " +
                                          in_quotes(text));
    return shard;
}

std::string text_of(const Resolution& size) {
    return std::to_string(size.width) + "x" + std::to_string(size.height);
}

std::string text_of(const Window& crop) {
    return join({std::to_string(crop.x), std::to_string(crop.y), std::to_string(crop.width),
                 std::to_string(crop.height)},
                ",");
}

std::string text_of(const Shard& shard) {
    return std::to_string(shard.index) + "/" + std::to_string(shard.count);
}

}  // namespace scrim
