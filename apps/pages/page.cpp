#include "apps/pages/page.h"

#include <zlib.h>

#include <bit>
#include <nlohmann/json.hpp>

#include "core/io/file.h"

namespace scrim {
namespace {

/// The lowest byte of every value, then the next of every value, and so on, which packs far better.
std::vector<uint8_t> bytes_by_rank(const Image& image, size_t channel) {
    const size_t count = image.window.pixel_count();
    std::vector<uint8_t> bytes(4 * count);
    for (size_t index = 0; index < count; ++index) {
        const auto bits = std::bit_cast<uint32_t>(image.pixel(index)[channel]);
        for (size_t rank = 0; rank < 4; ++rank) bytes[rank * count + index] = bits >> (8 * rank);
    }
    return bytes;
}

std::vector<uint8_t> deflated(const std::vector<uint8_t>& bytes) {
    uLongf size = compressBound(bytes.size());
    std::vector<uint8_t> packed(size);
    if (compress2(packed.data(), &size, bytes.data(), bytes.size(), Z_BEST_SPEED) != Z_OK)
        throw std::bad_alloc();
    packed.resize(size);
    return packed;
}

/// Without padding, which browsers do not need.
std::string base64(const std::vector<uint8_t>& bytes) {
    constexpr std::string_view digits =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string text;
    for (size_t bit = 0; bit < 8 * bytes.size(); bit += 6) {
        const size_t first = bit / 8;
        const int pair = bytes[first] << 8 | (first + 1 < bytes.size() ? bytes[first + 1] : 0);
        text += digits[pair >> (10 - bit % 8) & 63];
    }
    return text;
}

/// JSON with no "<", which could end the element that holds it.
std::string inert_json(const nlohmann::json& data) {
    std::string text;
    for (const char c : data.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace))
        text += c == '<' ? "\\u003c" : std::string(1, c);
    return text;
}

}  // namespace

int Page::add_plane(const Image& image, size_t channel) {
    planes_.push_back(base64(deflated(bytes_by_rank(image, channel))));
    return int(planes_.size()) - 1;
}

nlohmann::json Page::add_picture(const Image& image) {
    const auto [left, top, width, height] = image.window;
    return {{"left", left},
            {"top", top},
            {"width", width},
            {"height", height},
            {"planes", {add_plane(image, 0), add_plane(image, 1), add_plane(image, 2)}}};
}

size_t Page::size() const {
    size_t bytes = 0;
    for (const std::string& plane : planes_) bytes += plane.size();
    return bytes;
}

void Page::write(const std::string& path, const std::vector<std::string>& parts,
                 const nlohmann::json& data) const {
    const auto all_of_kind = [&](const std::string& extension) {
        std::string text(web_files().at("page" + extension));
        for (const std::string& part : parts) {
            if (part.ends_with(extension)) text += web_files().at(part);
        }
        return text;
    };
    std::string html = all_of_kind(".html") + "<style>\n" + all_of_kind(".css") + "</style>\n";
    html += "<script type='application/json' id='data'>" + inert_json(data) + "</script>\n";
    for (const std::string& plane : planes_)
        html += "<script type='text/plain' class='plane'>" + plane + "</script>\n";
    html += "<script type='module'>\n" + all_of_kind(".js") + "</script>\n";
    write_file(path, html);
}

}  // namespace scrim
