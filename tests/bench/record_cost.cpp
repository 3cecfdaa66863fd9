// Times evaluating and sampling a collapsed three-lobe record, apart from collapsing it.
#include <iomanip>
#include <iostream>

#include "core/runtime/stopwatch.h"
#include "tests/support/battery.h"

namespace scrim {
namespace {

std::string stack_of(int layers, bool has_coats) {
    std::string xml;
    for (int index = 0; index < layers; ++index) {
        const bool is_coat = has_coats && index % 2 == 1;
        xml += bsdf("three_lobe",
                    number("roughness", 0.3 - index / 80.) +
                        textured("presence", index == 0 ? 1 : 0.3) +
                        (is_coat ? text("mode", "coat") + number("transmission", 1) : ""));
    }
    return bsdf("three_lobe_stack", xml);
}

double nanoseconds_a_hit(const std::string& xml) {
    constexpr int hits = 1 << 18;
    const LobeStack lobes = lobes_of(*Workspace().material(xml), direction_at(0.6F));
    double best = infinity;
    for (int repeat = 0; repeat < 20; ++repeat) {
        const Stopwatch stopwatch;
        for (int first = 0; first < hits; first += lane_count)
            lobes.evaluate(lobes.sample(lattice_point(lane_index() + first, hits)).to_light);
        best = std::min(best, stopwatch.seconds());
    }
    return 1e9 * best / hits;
}

}  // namespace
}  // namespace scrim

int main() {
    for (const auto& [layers, has_coats] :
         {std::pair(1, false), {16, false}, {2, true}, {16, true}}) {
        std::cout << "record of " << layers << (has_coats ? ", half coats: " : ": ")
                  << std::setprecision(3)
                  << scrim::nanoseconds_a_hit(scrim::stack_of(layers, has_coats))
                  << " ns to sample and evaluate\n";
    }
}
