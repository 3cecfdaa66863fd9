#include "apps/diff/picture.h"

#include <bit>

#include "apps/comp/color_layers.h"
#include "core/image/formats.h"
#include "core/io/file.h"
#include "core/io/text.h"

namespace scrim {
namespace {

Image image_from(StoredImage stored) {
    const Window window{0, 0, stored.width, stored.height};
    Image image{window, window, {"R", "G", "B"}, std::move(stored.floats)};
    image.chromaticities = stored.tags.primaries.value_or(rec709);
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

/// In quotes, or empty if the header names none.
std::string space_of(const Image& image) {
    const auto entry = image.attributes.find(color_space_attribute);
    const auto* name =
        entry != image.attributes.end() ? std::get_if<std::string>(&entry->second) : nullptr;
    return name != nullptr ? in_quotes(*name) : "";
}

std::string primaries_text(const Image& image) {
    if (!image.chromaticities && !space_of(image).empty()) return "of " + space_of(image);
    const auto [red, green, blue, white] = image.chromaticities.value_or(rec709);
    std::vector<std::string> points;
    for (const auto [x, y] : {red, green, blue, white})
        points.push_back("(" + format_rounded(x, 4) + ", " + format_rounded(y, 4) + ")");
    return join(points, " ");
}

std::string gamma_text(float gamma) {
    return gamma == srgb_gamma ? "of sRGB" : format_rounded(gamma);
}

}  // namespace

Picture::Picture(const std::string& path) : name_(path) {
    if (extension_of(path) == ".exr") {
        image_ = read_exr(path);
    } else {
        StoredImage stored = read_stored_image(path);
        is_for_screen_ = !stored.is_float;
        gamma_ = stored.tags.gamma.value_or(is_for_screen_ ? srgb_gamma : 1);
        icc_profile_ = stored.tags.icc_profile;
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

std::string Picture::color_space_mismatch(const Picture& other) const {
    const auto contrast = [](const std::string& what, const std::string& ours,
                             const std::string& theirs) {
        return "the reference has the " + what + " " + ours + ", and the test " + theirs;
    };
    if (icc_profile_ != other.icc_profile_) return "the images have different ICC profiles";
    if (std::abs(gamma_ - other.gamma_) > 2e-3F)
        return contrast("gamma", gamma_text(gamma_), gamma_text(other.gamma_));
    const Image &a = image_, &b = other.image_;
    // An EXR that says nothing of its colours is Rec. 709.
    const auto has_only_name = [](const Image& image) {
        return !image.chromaticities && !space_of(image).empty();
    };
    if (has_only_name(a) || has_only_name(b)
            ? space_of(a) == space_of(b)
            : are_alike(a.chromaticities.value_or(rec709), b.chromaticities.value_or(rec709)))
        return "";
    return contrast("primaries", primaries_text(a), primaries_text(b));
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
    const auto decode = [&](float code) {
        return gamma_ == srgb_gamma ? decode_srgb(code) : std::pow(code, gamma_);
    };
    for (size_t pixel = 0; pixel < source.window.pixel_count(); ++pixel) {
        const Rgbf color =
            color_at(source, pixel, {0, std::min<size_t>(1, last), std::min<size_t>(2, last)});
        set_color(image, pixel, is_for_screen_ ? per_channel(decode, color) : color);
    }
    return image;
}

}  // namespace scrim
