#include "core/image/texel_filter.h"

namespace scrim {
namespace {

class MemoryMap final : public ImageMap {
public:
    MemoryMap(std::shared_ptr<const Texels> texels, const Style& style)
        : texels_(std::move(texels)), style_(style) {}

    Rgb color(const Vec2& uv, Float /*width*/) const override {
        return TexelFilter(*texels_, style_).color(uv);
    }
    Vec2 gradient(const Vec2& uv, Float /*width*/) const override {
        return TexelFilter(*texels_, style_).gradient(uv);
    }

    Rgbf average() const override { return texels_->average(); }
    bool filters() const override { return false; }
    const ImageHeader& header() const override { return texels_->header(); }

private:
    std::shared_ptr<const Texels> texels_;
    Style style_;
};

}  // namespace

std::unique_ptr<const ImageMap> make_memory_map(std::shared_ptr<const Texels> texels,
                                                const ImageMap::Style& style) {
    return std::make_unique<MemoryMap>(std::move(texels), style);
}

}  // namespace scrim
