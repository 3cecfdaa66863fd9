#pragma once

#include "bsdf/textures/footprint.h"
#include "bsdf/textures/input.h"

namespace scrim {

/// A texture that says only what its colour is. Its slope and its mean are measured.
class TextureNode : public Texture {
public:
    Vec2 gradient(const Surface& at) const final;
    Relief relief(const Surface& at) const final;
    bool fades() const override { return true; }
    Rgbf average() const override;

private:
    Vec2 gradient_from(Float here, const Surface& at) const;
};

/// An input that may be negative, or a vector.
inline ColorInput read_values(Parameters& in, std::string_view name, const Rgbf& fallback,
                              std::string_view help) {
    return {in, name, fallback, ColorUse::any_values, help};
}

/// The point that lies `step` away in uv, in the tangent plane.
Surface stepped(Surface at, const Vec2& step);

/// The distance, in scene units, over which a slope is measured.
Float slope_step(const Surface& at);

}  // namespace scrim
