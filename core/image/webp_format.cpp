// OpenImageIO would multiply the colour by alpha, whatever it is asked.
#include <webp/decode.h>

#include <stdexcept>

#include "core/image/common_formats.h"

namespace scrim {

std::optional<StoredImage> decode_webp(std::string_view file) {
    const auto* bytes = reinterpret_cast<const uint8_t*>(file.data());
    WebPBitstreamFeatures features{};
    if (WebPGetFeatures(bytes, file.size(), &features) != VP8_STATUS_OK)
        throw std::runtime_error("its header is damaged");
    if (features.has_animation != 0) throw std::runtime_error("it is an animation");

    // No side can be above 16,384, and an image of one colour takes next to no bytes.
    StoredImage image{{features.width, features.height, features.has_alpha != 0 ? 4 : 3}};
    if (std::max(image.width, image.height) > 1 << 14)
        throw std::runtime_error(implausible_size(image.width, image.height));
    image.bytes.resize(size_t(image.width) * image.height * image.channels);
    const auto decode = image.has_alpha() ? WebPDecodeRGBAInto : WebPDecodeRGBInto;
    if (decode(bytes, file.size(), image.bytes.data(), image.bytes.size(),
               image.width * image.channels) == nullptr)
        throw std::runtime_error("it is cut off or damaged");

    for (size_t at = 12; at + 8 <= file.size();) {
        const std::string_view body = file.substr(at + 8, integer_at(file, at + 4, 4, false));
        if (file.substr(at, 4) == "ICCP") image.tags.icc_profile = body;
        if (file.substr(at, 4) == "EXIF") read_exif(body, image);
        at += 8 + body.size() + body.size() % 2;
    }
    return image;
}

}  // namespace scrim
