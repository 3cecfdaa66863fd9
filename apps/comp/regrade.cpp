#include "scrim/regrade.h"

#include "apps/comp/rebalance.h"

namespace scrim {

Regraded regrade(Image image, const std::vector<LayerGain>& gains, const std::string& name) {
    check_image(image);
    Diagnostics diagnostics;
    const Grade grade = read_grade(gains, image, name, diagnostics);
    if (const double starved = rebalance(image, grade); starved >= 0.1) {
        diagnostics.warn({"--gain"},
                         "the plate keeps its brightness but loses most of its light in " +
                             std::to_string(std::lround(100 * starved)) +
                             "% of the picture, so what CG adds there grows over " +
                             std::to_string(starved_plate_ratio) + " times, noise included");
    }
    std::vector<std::string> kept, left_out;
    for (const std::string& channel : image.channels) {
        if (!is_stale(channel, grade)) {
            kept.push_back(channel);
        } else if (std::ranges::count(left_out, layer_of(channel)) == 0) {
            left_out.push_back(layer_of(channel));
        }
    }
    return {left_out.empty() ? std::move(image) : with_channels(image, kept), left_out,
            diagnostics.entries()};
}

}  // namespace scrim
