#pragma once

#include "core/image/image.h"

namespace scrim {

/// An image to compare, with its channels grouped into layers.
class Picture {
public:
    static constexpr const char* beauty = "beauty";

    /// Throws InputError.
    explicit Picture(const std::string& path);
    Picture(std::string name, Image image);

    const std::string& name() const { return name_; }
    const Image& image() const { return image_; }

    /// Whether it holds a screen's values, as a PNG does, and not linear light.
    bool is_for_screen() const { return is_for_screen_; }

    /// For a reference: why the same numbers in `other` are other colours. Empty if they are not.
    std::string color_space_mismatch(const Picture& other) const;

    /// Per pixel, as far as the header tells.
    int samples() const;

    /// The channels of each. The ranks of a Cryptomatte make one layer.
    const std::map<std::string, std::vector<std::string>>& layers() const { return layers_; }
    bool has(const std::string& layer) const { return layers_.contains(layer); }

    /// One layer, with its channels in their usual order. The order of a Cryptomatte's ranks is
    /// subject to noise, so it comes as RGB with a colour for each id.
    Image layer(const std::string& name) const;

    /// The same as three channels, and in linear light.
    Image colors(const std::string& name) const;

private:
    void group_channels();

    std::string name_;
    Image image_;
    bool is_for_screen_ = false;
    float gamma_ = 1;
    std::string icc_profile_;
    std::map<std::string, std::vector<std::string>> layers_;
};

}  // namespace scrim
