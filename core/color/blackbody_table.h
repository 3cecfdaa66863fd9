#pragma once

#include <vector>

#include "core/color/working_space.h"

namespace scrim {

/// The colour of Planck's law, in watts per square metre, steradian and nanometre. It is black
/// below 500 K, and gets no brighter above 40,000 K.
class BlackbodyTable {
public:
    explicit BlackbodyTable(const WorkingSpace& space);

    Rgb operator()(Float kelvin) const;

private:
    template <class T>
    struct Node {
        Color<T> hue;
        T log_brightness;
    };

    std::vector<Node<float>> nodes_;
};

}  // namespace scrim
