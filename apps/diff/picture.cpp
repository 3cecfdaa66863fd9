#include "apps/diff/picture.h"

#include <bit>

#include "apps/comp/color_layers.h"
#include "core/image/formats.h"
#include "core/io/file.h"

namespace scrim {
namespace {

Image image_from(StoredImage stored) {
    const Window window{0, 0, stored.width, stored.height};
    Image image{window, window, {"R", "G", "B"}, std::move(stored.floats)};
    if (stored.channels < 3) image.channels = {"Y"};
    if (stored.channels % 2 == 0) image.channels.emplace_back("A");
    for (const uint8_t code : stored.bytes) image.values.push_back(float(code) / 255);
    return image;
}

std::set<std::string> matte_names(const Image& image) {
    std::set<std::string> names;
    for (const auto& [key, value] : image.attributes) {
        if (key.starts_with("cryptomatte/") && key.ends_with("/name") &&
            std::holds_alternative<std::string>(value))
            names.insert(std::get<std::string>(value));
    }
    return names;
}

Image colored_matte(const Image& ranks) {
    Image image{ranks.frame,
                ranks.window,
                {"R", "G", "B"},
                std::vector<float>(3 * ranks.window.pixel_count())};
    for (size_t pixel = 0; pixel < ranks.window.pixel_count(); ++pixel) {
        for (size_t rank = 0; rank + 1 < ranks.channels.size(); rank += 2) {
            const auto id = std::bit_cast<uint32_t>(ranks.pixel(pixel)[rank]);
            for (int channel = 0; channel < 3; ++channel)
                image.pixel(pixel)[channel] +=
                    ranks.pixel(pixel)[rank + 1] * float(id >> (8 * channel) & 255) / 255;
        }
    }
    return image;
}

}  // namespace

Picture::Picture(const std::string& path) : name_(path) {
    if (extension_of(path) == ".exr") {
        image_ = read_exr(path);
    } else {
        StoredImage stored = read_stored_image(path);
        is_for_screen_ = !stored.is_float;
        image_ = image_from(std::move(stored));
    }
    group_channels();
}

Picture::Picture(std::string name, Image image) : name_(std::move(name)), image_(std::move(image)) {
    group_channels();
}

void Picture::group_channels() {
    const std::set<std::string> mattes = matte_names(image_);
    const bool has_rgb = find_color_channels(image_, "").has_value();
    const std::string_view beauty_letters = has_rgb                    ? "RGB"
                                            : image_.find_channel("X") ? "XYZ"
                                                                       : "Y";
    for (const std::string& channel : image_.channels) {
        std::string layer = layer_of(channel);
        if (channel.size() == 1 && beauty_letters.find(channel) != std::string::npos)
            layer = beauty;
        if (layer.size() > 2 && mattes.contains(layer.substr(0, layer.size() - 2)))
            layer.resize(layer.size() - 2);
        layers_[layer].push_back(channel);
    }
    const auto place = [](const std::string& channel) {
        const size_t dot = channel.rfind('.') + 1;
        return std::tuple(channel.substr(0, dot),
                          std::string_view("RrXxuUGgYyvVBbZzAa").find(channel.substr(dot)),
                          channel);
    };
    for (auto& [layer, channels] : layers_)
        std::sort(channels.begin(), channels.end(),
                  [&](const auto& a, const auto& b) { return place(a) < place(b); });
}

int Picture::samples() const {
    const auto entry = image_.attributes.find("scrim/samples");
    const int* count =
        entry == image_.attributes.end() ? nullptr : std::get_if<int>(&entry->second);
    return count != nullptr ? std::max(*count, 1) : 64;
}

Image Picture::layer(const std::string& name) const {
    Image image = with_channels(image_, layers_.at(name));
    return matte_names(image_).contains(name) ? colored_matte(image) : image;
}

Image Picture::colors(const std::string& name) const {
    const Image source = layer(name);
    const size_t last = source.channels.size() - 1;
    Image image{source.frame,
                source.window,
                {"R", "G", "B"},
                std::vector<float>(3 * source.window.pixel_count())};
    image.chromaticities = source.chromaticities;
    for (size_t pixel = 0; pixel < source.window.pixel_count(); ++pixel) {
        const Rgbf color =
            color_at(source, pixel, {0, std::min<size_t>(1, last), std::min<size_t>(2, last)});
        set_color(image, pixel, is_for_screen_ ? per_channel(decode_srgb, color) : color);
    }
    return image;
}

}  // namespace scrim
