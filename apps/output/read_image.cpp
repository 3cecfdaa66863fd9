#include "core/image/decoder.h"
#include "core/io/file.h"
#include "core/io/text.h"
#include "core/runtime/diagnostics.h"

namespace scrim {

LoadedImage read_image(const Context& context, const std::string& path) {
    if (extension_of(path) == ".exr") return {read_exr(path)};
    const StoredImage stored = read_stored_image(path);
    const Decoder decoder(stored, {}, path, context.color());
    const auto code = [&](size_t pixel, int channel) {
        const size_t index = pixel * stored.channels + channel;
        return stored.bytes.empty() ? stored.floats[index] : float(stored.bytes[index]) / 255;
    };
    const auto alpha = [&](size_t pixel) {
        return stored.has_alpha() ? code(pixel, stored.channels - 1) : 1;
    };

    const Window window{0, 0, stored.width, stored.height};
    std::vector<Rgbf> colors(window.pixel_count());
    const auto [red, green, blue] = decoder.channels();
    for (size_t pixel = 0; pixel < colors.size(); ++pixel) {
        colors[pixel] = {code(pixel, red), code(pixel, green), code(pixel, blue)};
        if (decoder.unpremultiplies() && alpha(pixel) > 0)
            colors[pixel] = colors[pixel] / alpha(pixel);
    }
    decoder.decode(colors);

    Image image{window, window, {"R", "G", "B"}};
    if (stored.has_alpha()) image.channels.emplace_back("A");
    image.values.resize(colors.size() * image.channels.size());
    for (size_t pixel = 0; pixel < colors.size(); ++pixel) {
        set_color(image, pixel,
                  colors[pixel] * (decoder.header().is_premultiplied ? 1 : alpha(pixel)));
        if (stored.has_alpha()) image.pixel(pixel)[3] = alpha(pixel);
    }
    context.color().working_space().label(image);

    Diagnostics diagnostics;
    for (const std::string& warning : decoder.header().warnings)
        diagnostics.warn({path}, "the image may be misread: " + warning);
    return {std::move(image), diagnostics.entries()};
}

}  // namespace scrim
