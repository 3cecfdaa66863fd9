#pragma once

#include <ImfStandardAttributes.h>

#include <functional>

#include "scrim/image_file.h"

namespace scrim {

inline Window to_window(const Imath::Box2i& box) {
    return {box.min.x, box.min.y, box.size().x + 1, box.size().y + 1};
}

inline Imath::Box2i to_box(const Window& window) {
    return {{window.x, window.y}, {window.x + window.width - 1, window.y + window.height - 1}};
}

inline std::optional<Chromaticities> chromaticities_in(const Imf::Header& header) {
    if (!Imf::hasChromaticities(header)) return std::nullopt;
    const auto& [red, green, blue, white] = Imf::chromaticities(header);
    return {{{red.x, red.y}, {green.x, green.y}, {blue.x, blue.y}, {white.x, white.y}}};
}

Imf::Header header_of(const Image& image, Precision precision);

/// As `replace_file`, for what `write` puts in the stream.
void replace_exr(const std::string& path, const std::function<void(Imf::OStream&)>& write);

}  // namespace scrim
