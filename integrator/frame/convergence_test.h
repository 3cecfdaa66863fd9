#pragma once

#include "integrator/film/film.h"
#include "integrator/frame/work_unit.h"

namespace scrim {

/// Adaptive sampling by regions: tells which are as clean as was asked, from how their pixels vary
/// between passes.
class ConvergenceTest {
public:
    /// A region's side. Tiles are made of whole regions.
    static constexpr int side = 16;

    /// The sampler's `noise` is the root mean square of the pixels' errors, relative to their
    /// brightness.
    ConvergenceTest(const Window& window, const SamplerSettings& sampler);

    bool has_seen(const Pass& pass) const { return pass.samples.end() <= samples_; }

    /// After a pass over these tiles, which is on the film. A pass that it has seen changes
    /// nothing.
    void measure(const Film& film, std::span<const Window> tiles, const Pass& pass);

    /// The regions that need more.
    const std::vector<Window>& noisy() const { return noisy_; }

    void archive(Archive& archive);

private:
    /// West's (1979) running variance, with each pass weighed as on the film.
    struct History {
        Rgbf mean{0}, squares{0};
        float weight = 0;
    };

    void for_each_pixel(const Window& region, auto&& visit);
    void choose_noisy(const Film& film, std::span<const Window> tiles);
    float noise_in(const Window& region, float dark, float most_weight);
    bool is_unlit(const Film& film, const Window& region);

    Window window_;
    float level_;
    int unlit_samples_;
    std::vector<History> pixels_;
    std::vector<Window> noisy_;
    int passes_ = 0, samples_ = 0;
};

}  // namespace scrim
