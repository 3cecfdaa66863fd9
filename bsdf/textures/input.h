// Parameters that take a constant or a texture. A constant costs no call.
#pragma once

#include "bsdf/textures/texture.h"
#include "core/plugin/parameters.h"

namespace scrim {

/// A colour read as a number: its luminance, without rounding a grey.
inline float number_of(const Rgbf& color) {
    return color.r == color.g && color.g == color.b ? color.r : luminance(color);
}

/// For the texture that the parameter `name` holds, or the nested one if that is empty.
inline void warn_if_normals_are_decoded(const Parameters& in, std::string_view name,
                                        const TexturePtr& normals) {
    if (!normals || !normals->is_decoded()) return;
    const std::string problem =
        R"(has an image that is decoded as colours, which bends its normals; set the bitmap's "raw")";
    name.empty() ? in.warn(problem) : in.warn(name, problem);
}

class ColorInput {
public:
    explicit ColorInput(const Rgbf& constant) : constant_(constant) {}
    explicit ColorInput(TexturePtr texture, ColorUse use = ColorUse::reflectance)
        : texture_(std::move(texture)), constant_(0), lowest_(lowest_for(use)) {}

    ColorInput(Parameters& in, std::string_view name, const Rgbf& fallback, ColorUse use,
               std::string_view help)
        : texture_(in.alternative<Texture>(name, "texture")),
          constant_(in.color(name, fallback, use, help)),
          lowest_(lowest_for(use)) {}

    /// A reflectance that is grey by default.
    ColorInput(Parameters& in, std::string_view name, float fallback, std::string_view help)
        : ColorInput(in, name, Rgbf(fallback), ColorUse::reflectance, help) {}

    Rgb operator()(const Surface& at) const {
        if (!texture_) return constant_;
        return per_channel([&](Float value) { return max(lowest_, value); }, texture_->color(at));
    }

    Float scalar(const Surface& at) const {
        return texture_ ? texture_->scalar(at) : number_of(constant_);
    }
    Vec2 gradient(const Surface& at) const {
        return texture_ ? texture_->gradient(at) : Vec2{0, 0};
    }
    Rgbf average() const { return texture_ ? texture_->average() : constant_; }
    bool is_white() const { return !texture_ && min_channel(constant_) == 1; }
    bool is_decoded() const { return texture_ && texture_->is_decoded(); }
    const TexturePtr& texture() const { return texture_; }
    std::optional<Rgbf> constant() const {
        return texture_ ? std::nullopt : std::optional(constant_);
    }

private:
    /// Noise goes below zero, and light must not.
    static float lowest_for(ColorUse use) { return use == ColorUse::any_values ? -infinity : 0; }

    TexturePtr texture_;
    Rgbf constant_;
    float lowest_ = 0;
};

/// A texture's values are clamped to the range, where a constant outside it is an error.
class ScalarInput {
public:
    explicit ScalarInput(float constant) : constant_(constant) {}

    ScalarInput(Parameters& in, std::string_view name, float fallback, Range range,
                std::string_view help)
        : texture_(in.alternative<Texture>(name, "texture")),
          constant_(in.number(name, fallback, range, help)),
          low_(range.excludes_low ? range.low + 1e-3F : range.low),
          high_(range.high) {}

    Float operator()(const Surface& at) const {
        return texture_ ? clamp(texture_->scalar(at), low_, high_) : constant_;
    }

    float average() const {
        return texture_ ? std::clamp(luminance(texture_->average()), low_, high_) : constant_;
    }

    std::optional<float> constant() const {
        return texture_ ? std::nullopt : std::optional(constant_);
    }

private:
    TexturePtr texture_;
    float constant_;
    float low_ = 0, high_ = 0;
};

}  // namespace scrim
