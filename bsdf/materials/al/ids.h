#pragma once

#include "bsdf/material.h"
#include "bsdf/textures/input.h"

namespace scrim {

/// The colours that a material writes to the layers `id_1` to `id_8`.
class AlIds {
public:
    explicit AlIds(Parameters& in) {
        for (int number = 1; number <= id_count; ++number) {
            const std::string name = "id_" + std::to_string(number);
            colors_.emplace_back(in, name, Rgbf(0), ColorUse::reflectance_or_more,
                                 "Its colour in the layer of that name.");
        }
    }

    Rgb operator()(Quantity which, const Surface& at) const {
        return colors_[int(which) - int(Quantity::first_id)](at);
    }

private:
    std::vector<ColorInput> colors_;
};

}  // namespace scrim
