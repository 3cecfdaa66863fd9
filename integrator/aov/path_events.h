// The steps that light path expressions are written in.
#pragma once

#include <string>
#include <vector>

#include "bsdf/lobes/lobe_stack.h"

namespace scrim {

/// One step of a path, in the terms of Open Shading Language.
struct PathEvent {
    std::string types;  // Each letter of CRTVLOB that matches it.
    char scattering;    // D, G or S, or a space.
    std::string label;
};

/// Where a path ends. An environment is a light, except to the camera.
enum class Source { light, object, environment, background, count };

/// Events are numbered: first the scatterings, then the camera, then the ends.
class PathEvents {
public:
    static constexpr int scattering_count = 2 * int(LobeLabel::transparent);
    static constexpr int camera = scattering_count;
    static constexpr int first_end = camera + 1;

    explicit PathEvents(const std::vector<std::string>& light_groups);

    static Int scattering(Int label, Mask is_delta) { return label * 2 + where(is_delta, Int(1)); }

    /// Counted from `first_end`.
    static int end(int light_group, Source source) {
        return light_group * int(Source::count) + int(source);
    }

    int size() const { return int(events_.size()); }
    const PathEvent& operator[](int index) const { return events_[index]; }

    /// Each one once.
    std::vector<std::string> labels() const;

private:
    std::vector<PathEvent> events_;
};

/// For each colour channel, the label whose fraction the number falls in.
std::array<Int, 3> pick_labels(const LabelFractions& fractions, Float u, Int fallback);

}  // namespace scrim
