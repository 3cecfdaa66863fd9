#include "core/color/working_space.h"

namespace scrim {

WorkingSpace::WorkingSpace(std::string name, const std::optional<Chromaticities>& chromaticities)
    : name_(std::move(name)), chromaticities_(chromaticities) {
    if (!chromaticities || chromaticities == rec709) return;
    from_rec709_ = conversion_matrix(rec709, *chromaticities);
    to_rec709_ = conversion_matrix(*chromaticities, rec709);
}

Rgbf WorkingSpace::from_rec709(const Rgbf& color) const {
    return from_rec709_ ? converted(*from_rec709_, color) : color;
}

Rgbf WorkingSpace::from_xyz(const Vec3f& xyz) const {
    return from_rec709({dot(xyz, {3.240479F, -1.537150F, -0.498535F}),
                        dot(xyz, {-0.969256F, 1.875991F, 0.041556F}),
                        dot(xyz, {0.055648F, -0.204043F, 1.057311F})});
}

Vec3f WorkingSpace::to_xyz(const Rgbf& color) const {
    const Rgbf rgb = to_rec709_ ? converted(*to_rec709_, color) : color;
    const Vec3f c(rgb.r, rgb.g, rgb.b);
    return {dot(c, {0.412453F, 0.357580F, 0.180423F}), luminance(rgb),
            dot(c, {0.019334F, 0.119193F, 0.950227F})};
}

Transform WorkingSpace::conversion_to(const std::optional<Chromaticities>& other) const {
    if (!chromaticities_ || !other || are_alike(*chromaticities_, *other)) return {};
    return conversion_matrix(*chromaticities_, *other);
}

void WorkingSpace::label(Image& image) const {
    image.chromaticities = chromaticities_;
    image.attributes.try_emplace("software", "Scrim");
    if (!name_.empty()) image.attributes[color_space_attribute] = name_;
}

}  // namespace scrim
