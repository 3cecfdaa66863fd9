#include "core/image/display.h"

#include <optional>

#include "core/image/formats.h"
#include "core/io/text.h"
#include "core/runtime/diagnostics.h"

namespace scrim {
namespace {

float luminance_of(const float* pixel, size_t colors) {
    return std::max(colors == 1 ? pixel[0] : luminance(Rgbf(pixel[0], pixel[1], pixel[2])), 0.F);
}

/// The global operator of Reinhard et al. 2002, with Mitsuba 0.x's `burn` control.
class Reinhard {
public:
    Reinhard(const Image& image, size_t colors, const Display& display) {
        double log_sum = 0;
        float brightest = 1e-6F;
        for (size_t index = 0; index < image.window.pixel_count(); ++index) {
            const float value = luminance_of(image.pixel(index), colors);
            log_sum += std::log(1e-3F + value);
            brightest = std::max(brightest, value);
        }
        scale_ = display.key / float(std::exp(log_sum / double(image.window.pixel_count())));
        white_ = brightest * scale_ * square(std::max(1 - display.burn, 1e-4F));
    }

    float gain_at(float luminance) const {
        const float scaled = luminance * scale_;
        return scale_ * (1 + scaled / square(white_)) / (1 + scaled);
    }

private:
    float scale_, white_;
};

/// A Naka-Rushton curve, which keeps middle grey where it is and never quite reaches white.
float filmic(float light) {
    constexpr float grey = 0.18F;
    constexpr float contrast = 1.3F;
    return light > 0 ? grey / (grey + (1 - grey) * std::pow(grey / light, contrast)) : 0;
}

bool uses_managed_view(const Display& display, const ColorConfig& config) {
    const bool has_own_curve = display.gamma > 0 || display.tone_map != Display::ToneMap::clip;
    return config.is_managed() && !has_own_curve;
}

/// With straight alpha.
std::vector<Rgbf> exposed_colors(const Image& image, size_t colors, const Display& display) {
    std::optional<Reinhard> reinhard;
    if (display.tone_map == Display::ToneMap::reinhard) reinhard.emplace(image, colors, display);
    const float exposure_gain = std::exp2(display.exposure);
    std::vector<Rgbf> exposed(image.window.pixel_count());
    for (size_t index = 0; index < exposed.size(); ++index) {
        const float* pixel = image.pixel(index);
        float gain = exposure_gain;
        if (reinhard) gain *= reinhard->gain_at(luminance_of(pixel, colors));
        if (image.channels.size() > colors && pixel[colors] > 0) gain /= pixel[colors];
        exposed[index] = (colors == 1 ? Rgbf(pixel[0]) : Rgbf(pixel[0], pixel[1], pixel[2])) * gain;
    }
    return exposed;
}

void change_primaries(std::span<Rgbf> colors, const std::optional<Chromaticities>& from,
                      const std::optional<Chromaticities>& to) {
    if (!from || !to || from == to) return;
    const Transform matrix = conversion_matrix(*from, *to);
    for (Rgbf& color : colors) color = converted(matrix, color);
}

void apply_curve(std::span<Rgbf> colors, const Display& display, bool is_filmic) {
    const auto encode = [&](float light) {
        const float value = is_filmic ? filmic(light) : std::clamp(light, 0.F, 1.F);
        return display.gamma < 0 ? encode_srgb(value) : std::pow(value, 1 / display.gamma);
    };
    for (Rgbf& color : colors) color = per_channel(encode, color);
}

}  // namespace

std::string view_name(const Display& display, const ColorConfig& config) {
    if (uses_managed_view(display, config)) return config.view_name(display.view);
    for (const char* name : built_in_views) {
        if (display.view.empty() || same_name(display.view, name)) return name;
    }
    throw InputError({"--view"}, "there is no view " + in_quotes(display.view) + "; choose from " +
                                     join({built_in_views.begin(), built_in_views.end()}) +
                                     ", or set $OCIO");
}

void label_for_display(Image& image, const Display& display, const ColorConfig& config) {
    image.attributes.erase(gamma_attribute);
    if (!uses_managed_view(display, config))
        image.attributes[gamma_attribute] = display.gamma < 0 ? srgb_gamma : display.gamma;
}

Image to_display(Image image, const Display& display, const ColorConfig& config) {
    const size_t colors = image.channels.size() - (image.channels.back() == "A" ? 1 : 0);
    std::vector<Rgbf> shown = exposed_colors(image, colors, display);
    if (uses_managed_view(display, config)) {
        change_primaries(shown, image.chromaticities, config.working_space().chromaticities());
        config.apply_view(shown, display.view);
    } else {
        change_primaries(shown, image.chromaticities, rec709);
        apply_curve(shown, display, view_name(display, config) == "filmic");
    }
    for (size_t index = 0; index < shown.size(); ++index) {
        const std::array codes{shown[index].r, shown[index].g, shown[index].b};
        for (size_t channel = 0; channel < colors; ++channel)
            image.pixel(index)[channel] = std::clamp(codes[channel], 0.F, 1.F);
    }
    label_for_display(image, display, config);
    return image;
}

}  // namespace scrim
