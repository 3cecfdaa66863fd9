#include "integrator/aov/path_events.h"

namespace scrim {

PathEvents::PathEvents(const std::vector<std::string>& light_groups)
    // In the order of LobeLabel, each non-delta and then delta.
    : events_{{"R", 'D', "diffuse"},      {"R", 'D', "diffuse"},    {"T", 'D', "backlight"},
              {"T", 'D', "backlight"},    {"R", 'G', "specular"},   {"R", 'S', "specular"},
              {"R", 'G', "specular_2"},   {"R", 'S', "specular_2"}, {"T", 'G', "transmission"},
              {"T", 'S', "transmission"}, {"T", 'D', "sss"},        {"T", 'D', "sss"},
              {"V", ' ', "volume"},       {"V", ' ', "volume"},     {"C", ' ', ""}} {
    for (const std::string& group : light_groups) {
        for (const char* types : {"L", "O", "LB", "B"}) events_.push_back({types, ' ', group});
    }
}

std::vector<std::string> PathEvents::labels() const {
    std::vector<std::string> labels;
    for (const PathEvent& event : events_) {
        if (!event.label.empty() && std::ranges::find(labels, event.label) == labels.end())
            labels.push_back(event.label);
    }
    return labels;
}

std::array<Int, 3> pick_labels(const LabelFractions& fractions, Float u, Int fallback) {
    std::array<Int, 3> labels{fallback, fallback, fallback};
    Rgb below(0);
    fractions.for_each([&](int label, const Rgb& fraction) {
        labels = {select((fraction.r > 0) & (u >= below.r), label, labels[0]),
                  select((fraction.g > 0) & (u >= below.g), label, labels[1]),
                  select((fraction.b > 0) & (u >= below.b), label, labels[2])};
        below += fraction;
    });
    return labels;
}

}  // namespace scrim
