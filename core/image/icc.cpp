#include "core/image/icc.h"

#include <lcms2.h>

namespace scrim {
namespace {

using IccProfile = std::unique_ptr<void, decltype(&cmsCloseProfile)>;

/// From the XYZ that profiles are connected through, whose white is D50.
Transform connection_to_rec709() {
    const cmsCIEXYZ white = *cmsD50_XYZ();
    Chromaticities connection = cie_xyz;
    connection.white = {float(cmsD50_xyY()->x), float(cmsD50_xyY()->y)};
    return conversion_matrix(connection, rec709) *
           Transform{{float(1 / white.X), 0, 0}, {0, 1, 0}, {0, 0, float(1 / white.Z)}};
}

/// Whether a curve and then a matrix give what the profile does, to a fraction of a code.
bool fits_profile(const ColorConversion& profile, float gamma, const Transform& matrix) {
    std::vector<Rgbf> codes;
    for (const float code : {0.F, 0.05F, 0.15F, 0.3F, 0.5F, 0.7F, 0.9F})
        codes.insert(codes.end(), {Rgbf(code), Rgbf(code, 0.6F, 0.2F), Rgbf(0.1F, code, 1 - code)});
    std::vector<Rgbf> colors = codes;
    profile(colors);
    const auto curve = [&](float code) {
        return gamma == srgb_gamma ? decode_srgb(code) : std::pow(code, gamma);
    };
    return std::ranges::equal(codes, colors, [&](const Rgbf& code, const Rgbf& color) {
        return max_channel(square(converted(matrix, per_channel(curve, code)) - color)) <
               square(1.5e-3F);
    });
}

ColorTags simplest_tags(const std::string& profile, bool is_grey) {
    const ColorConversion conversion = icc_conversion(profile);
    if (!conversion) return {.unsupported = "an ICC profile that is damaged, or not for RGB"};
    std::array probes{Rgbf(1, 0, 0), Rgbf(0, 1, 0), Rgbf(0, 0, 1), Rgbf(0.5F)};
    conversion(probes);
    const auto axis = [&](int i) { return Vec3f(probes[i].r, probes[i].g, probes[i].b); };
    const Transform matrix{axis(0), axis(1), axis(2)};
    for (const float gamma : {srgb_gamma, std::round(-1000 * std::log2(probes[3].g)) / 1000}) {
        if (!fits_profile(conversion, gamma, matrix)) continue;
        return {gamma, is_grey ? rec709 : identify_primaries(xyz_matrix(rec709) * matrix)};
    }
    return {.icc_profile = profile};
}

}  // namespace

ColorConversion icc_conversion(const std::string& profile) {
    const IccProfile source(cmsOpenProfileFromMem(profile.data(), profile.size()), cmsCloseProfile);
    if (!source) return {};
    const IccProfile target(cmsCreateXYZProfile(), cmsCloseProfile);
    const bool is_grey = cmsGetColorSpace(source.get()) == cmsSigGrayData;
    cmsHTRANSFORM made = cmsCreateTransform(
        source.get(), is_grey ? TYPE_GRAY_FLT | EXTRA_SH(2) : TYPE_RGB_FLT, target.get(),
        TYPE_XYZ_FLT, INTENT_RELATIVE_COLORIMETRIC, cmsFLAGS_NOCACHE);
    if (made == nullptr) return {};
    return [transform = std::shared_ptr<void>(made, cmsDeleteTransform),
            matrix = connection_to_rec709()](std::span<Rgbf> colors) {
        cmsDoTransform(transform.get(), colors.data(), colors.data(), colors.size());
        for (Rgbf& color : colors) color = converted(matrix, color);
    };
}

void simplify_icc_profile(ImageHeader& header) {
    if (header.tags.icc_profile.empty()) return;
    const bool is_grey = header.tags.icc_profile.find("GRAY") == 16;
    header.tags = simplest_tags(header.tags.icc_profile, is_grey);
    // Tools that make an image linear often leave its old profile in it.
    if (header.is_float && header.tags.unsupported.empty() && header.tags.gamma != 1.F)
        header.tags = {.unsupported = "floats, and an ICC profile that is not linear"};
}

std::string make_icc_profile(std::optional<float> gamma, size_t channels) {
    if (!gamma) return "";
    constexpr std::array srgb{2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045};
    const std::unique_ptr<cmsToneCurve, decltype(&cmsFreeToneCurve)> curve(
        gamma == srgb_gamma ? cmsBuildParametricToneCurve(nullptr, 4, srgb.data())
                            : cmsBuildGamma(nullptr, *gamma),
        cmsFreeToneCurve);
    const auto xyy = [](const Chromaticities::Point& point) {
        return cmsCIExyY{point.x, point.y, 1};
    };
    const cmsCIExyY white = xyy(d65);
    const cmsCIExyYTRIPLE primaries{xyy(rec709.red), xyy(rec709.green), xyy(rec709.blue)};
    const std::array curves{curve.get(), curve.get(), curve.get()};
    const IccProfile profile(channels < 3 ? cmsCreateGrayProfile(cmsD50_xyY(), curve.get())
                                          : cmsCreateRGBProfile(&white, &primaries, curves.data()),
                             cmsCloseProfile);
    cmsUInt32Number size = 0;
    cmsSaveProfileToMem(profile.get(), nullptr, &size);
    std::string bytes(size, '\0');
    cmsSaveProfileToMem(profile.get(), bytes.data(), &size);
    // Its date becomes 1970-01-01, or equal renders would differ.
    return bytes.replace(24, 12, "\x07\xb2\0\1\0\1\0\0\0\0\0\0", 12);
}

}  // namespace scrim
