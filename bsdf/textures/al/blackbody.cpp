#include "bsdf/textures/node.h"

namespace scrim {
namespace {

constexpr float coldest = 273, hottest_hue = 15000;
constexpr int hue_count = 256;

/// Evenly spaced in the logarithm of the temperature, with X + Y + Z = 1.
std::vector<Vec3f> planckian_locus() {
    std::vector<Vec3f> locus;
    for (int node = 0; node < hue_count; ++node) {
        const Vec3f xyz = light_to_xyz(
            blackbody(coldest * std::pow(hottest_hue / coldest, float(node) / (hue_count - 1))));
        locus.push_back(xyz / (xyz.x + xyz.y + xyz.z));
    }
    return locus;
}

std::vector<Rgbf> planckian_hues(const WorkingSpace& space) {
    static const std::vector<Vec3f> locus = planckian_locus();
    std::vector<Rgbf> colors;
    colors.reserve(locus.size());
    for (const Vec3f& xyz : locus) colors.push_back(space.from_xyz(xyz));
    return colors;
}

class AlBlackbody final : public TextureNode {
public:
    explicit AlBlackbody(Parameters& in)
        : kelvin_(in, "temperature", 1000, {coldest, 16000}, "In kelvin."),
          strength_(in, "strength", 1, not_negative, "A factor on the colour."),
          physical_(
              in, "physical_intensity", 1, unit_range,
              "At 1 it brightens as the temperature's fourth power; at 0 only its hue changes."),
          exposure_(in, "physical_exposure", -20, {-80, 60}, "Scales that brightness, in stops."),
          hues_(planckian_hues(in.working_space())) {}

    Rgb color(const Surface& at) const override {
        constexpr float stefan_boltzmann = 5.67e-8F;
        const Float kelvin = kelvin_(at);
        const Float place =
            saturate(log(kelvin / coldest) / std::log(hottest_hue / coldest)) * (hue_count - 1);
        const Int node = min(Int(place), hue_count - 2);
        const Rgb hue = mix(gather_record<Rgb>(hues_.data(), node),
                            gather_record<Rgb>(hues_.data(), node + 1), place - Float(node));
        const Float power =
            stefan_boltzmann * square(square(kelvin)) * exp(std::log(2.F) * exposure_(at));
        const Float physical = physical_(at);
        return per_channel([](Float x) { return max(x, 0); }, hue) *
               (strength_(at) * (1 - physical + physical * power));
    }

private:
    ScalarInput kelvin_, strength_, physical_, exposure_;
    std::vector<Rgbf> hues_;
};

}  // namespace

extern const Plugin al_blackbody_plugin{"texture", "al_blackbody", "The colour of something hot.",
                                        construct<AlBlackbody>};

}  // namespace scrim
