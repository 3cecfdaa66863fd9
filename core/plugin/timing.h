#pragma once

#include <optional>

namespace scrim {

/// When a picture is taken. Times count in frames.
struct Timing {
    std::optional<int> frame;
    double shutter_open = 0, shutter_close = 0;  // From the frame's own time.
    bool needs_next_frame = false;               // For motion vectors.

    double open() const { return frame.value_or(0) + shutter_open; }
    double close() const { return frame.value_or(0) + shutter_close; }

    bool operator==(const Timing&) const = default;
};

}  // namespace scrim
