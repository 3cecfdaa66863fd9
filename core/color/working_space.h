#pragma once

#include "core/color/primaries.h"

namespace scrim {

/// The linear RGB space in which light is rendered.
class WorkingSpace {
public:
    /// Linear Rec. 709.
    WorkingSpace() = default;
    WorkingSpace(std::string name, const std::optional<Chromaticities>& chromaticities);

    /// In the colour config; empty without one.
    const std::string& name() const { return name_; }

    /// Empty if the config does not reveal them. Colours are then converted as if to Rec. 709.
    const std::optional<Chromaticities>& chromaticities() const { return chromaticities_; }

    Rgbf from_rec709(const Rgbf& color) const;
    Rgbf from_xyz(const Vec3f& xyz) const;
    Vec3f to_xyz(const Rgbf& color) const;

    /// The identity if either's primaries are unknown.
    Transform conversion_to(const std::optional<Chromaticities>& other) const;

    /// Says in the image's header that its colours are in this space, and that Scrim says so.
    void label(Image& image) const;

private:
    std::string name_;
    std::optional<Chromaticities> chromaticities_ = rec709;
    std::optional<Transform> from_rec709_, to_rec709_;  // Empty where they would change nothing.
};

/// The attribute of an EXR that names its space.
inline constexpr const char* color_space_attribute = "colorSpace";

}  // namespace scrim
