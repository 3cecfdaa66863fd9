#include "core/color/blackbody_table.h"

#include "core/color/spectrum.h"

namespace scrim {
namespace {

// Nodes are even in one over the temperature, in which the logarithm is nearly a line (Wien).
constexpr float coldest_body = 500, hottest_body = 40000;
constexpr int blackbody_nodes = 512;

}  // namespace

BlackbodyTable::BlackbodyTable(const WorkingSpace& space) : nodes_(blackbody_nodes) {
    for (int node = 0; node < blackbody_nodes; ++node) {
        const float kelvin =
            1 / mix(1 / hottest_body, 1 / coldest_body, float(node) / (blackbody_nodes - 1));
        const Rgbf color = light_to_rgb(blackbody(kelvin), space);
        nodes_[node] = {color / mean(color), std::log(mean(color))};
    }
}

Rgb BlackbodyTable::operator()(Float kelvin) const {
    const Float place =
        saturate((1 / kelvin - 1 / hottest_body) / (1 / coldest_body - 1 / hottest_body)) *
        (blackbody_nodes - 1);
    const Int node = min(Int(place), blackbody_nodes - 2);
    const auto hotter = gather_record<Node<Float>>(nodes_.data(), node),
               colder = gather_record<Node<Float>>(nodes_.data(), node + 1);
    const Float share = place - Float(node);
    return where(kelvin >= coldest_body,
                 mix(hotter.hue, colder.hue, share) *
                     exp(mix(hotter.log_brightness, colder.log_brightness, share)));
}

}  // namespace scrim
