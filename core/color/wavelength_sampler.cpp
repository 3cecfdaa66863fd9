#include "core/color/wavelength_sampler.h"

#include "core/color/spectrum.h"

namespace scrim {

struct WavelengthSampler::Quantiles {
    std::vector<float> nanometres;
    std::vector<Rgbf> hues;

    explicit Quantiles(std::vector<SpectralResponse> responses) {
        // Pure colours lie outside the gamut, and a path cannot carry negative light.
        float total = 0;
        for (auto& [wavelength, color] : responses) {
            color = per_channel([](float c) { return std::max(c, 0.F); }, color);
            total += mean(color);
        }
        const float step = responses[1].nanometres - responses[0].nanometres;
        auto response = responses.begin();
        float below = 0;
        for (int node = 0; node < ColorCurve::nodes; ++node) {
            const float wanted = total * (float(node) + 0.5F) / ColorCurve::nodes;
            for (; below + mean(response->color) < wanted; ++response)
                below += mean(response->color);
            const float share = mean(response->color);
            nanometres.push_back(response->nanometres + step * ((wanted - below) / share - 0.5F));
            hues.push_back(response->color / share);
        }
    }

    Rgbf mean_hue() const {
        Rgbf sum = (hues.front() + hues.back()) * -0.5F;
        for (const Rgbf& hue : hues) sum += hue;
        return sum / float(hues.size() - 1);
    }
};

WavelengthSampler::WavelengthSampler(const Key& key)
    : WavelengthSampler(Quantiles(spectral_responses(key.primaries))) {}

WavelengthSampler::WavelengthSampler(const Quantiles& quantiles)
    : nanometres_({ColorCurve::nodes}, quantiles.nanometres),
      hues_([&](Float u) {
          return gather_record<Rgb>(quantiles.hues.data(), Int(u * (ColorCurve::nodes - 1) + 0.5F));
      }),
      gains_(Rgbf(1) / quantiles.mean_hue()) {}

}  // namespace scrim
