#pragma once

#include <memory>

#include "core/image/image.h"
#include "core/image/texels.h"
#include "core/runtime/diagnostics.h"

namespace scrim {

class Parameters;

/// A photograph that fills a camera's frame, in linear light.
class Plate {
public:
    Plate(std::shared_ptr<const Texels> texels, Location where)
        : texels_(std::move(texels)), where_(std::move(where)) {}
    Plate(Texels texels, Location where)
        : Plate(std::make_shared<const Texels>(std::move(texels)), std::move(where)) {}

    /// `film` runs from (0, 0) at the top left to (1, 1).
    Rgb at(const Vec2& film) const;
    Rgb pixel(Int x, Int y) const { return texels_->fetch(x, y); }

    /// With each pixel the mean of the part that it covers.
    Plate resized(int width, int height) const;

    Window frame() const { return {0, 0, texels_->width(), texels_->height()}; }
    float aspect() const { return texels_->header().aspect(); }  // Its pixels may not be square.
    const Texels& texels() const { return *texels_; }
    const Location& where() const { return where_; }

private:
    std::shared_ptr<const Texels> texels_;
    Location where_;
};

using PlatePtr = std::shared_ptr<const Plate>;

/// The file that the parameter `name` gives, or null.
PlatePtr read_plate(Parameters& in, std::string_view name, std::string_view help);

}  // namespace scrim
