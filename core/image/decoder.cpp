#include "core/image/decoder.h"

#include "core/image/icc.h"
#include "core/io/text.h"
#include "core/runtime/diagnostics.h"

namespace scrim {
namespace {

/// Kodak's curve for scanned film: of 1,023 codes, black is at 95 and white at 685.
float decode_cineon(float code) {
    const auto exposure = [](float ten_bits) { return std::pow(10.F, (ten_bits - 685) / 300); };
    return (exposure(1023 * code) - exposure(95)) / (1 - exposure(95));
}

std::array<int, 3> source_channels(const ImageHeader& file, int only_channel,
                                   const std::string& path) {
    const bool is_grey = file.channels < 3;
    if (only_channel < 0) return is_grey ? std::array{0, 0, 0} : std::array{0, 1, 2};
    if (only_channel == 3 && !file.has_alpha())
        throw InputError({path}, "the image has no alpha channel");
    const int channel = is_grey ? only_channel / 3 : only_channel;
    return {channel, channel, channel};
}

/// The most telling of a config's file rules that these tags overrule, if they overrule any. Most
/// tools tag whatever they write as sRGB, so that says the least.
std::optional<ColorConfig::Match> weight_of(const ColorTags& tags) {
    using enum ColorConfig::Match;
    if (tags.is_from_scrim || tags.primaries == cie_xyz) return name;
    if (!tags.gamma && !tags.primaries && tags.icc_profile.empty() && tags.space.empty())
        return std::nullopt;
    return tags.gamma == srgb_gamma && tags.primaries.value_or(rec709) == rec709 ? nothing
                                                                                 : extension;
}

bool are_near(const Rgbf& a, const Rgbf& b) { return max_channel(square(a - b)) < square(1e-3F); }

}  // namespace

Decoder::Decoder(const ImageHeader& file, const Encoding& encoding, const std::string& path,
                 const ColorConfig& config)
    : header_(file), encoding_(encoding) {
    using enum Encoding::Curve;
    if (encoding.only_channel == 3) {
        if (encoding.curve == by_format) encoding_.curve = raw;
    } else if (encoding.curve != raw) {
        choose_conversion(path, config);
        unpremultiplies_ = file.is_premultiplied && file.has_alpha() && !file.is_float;
    }
    channels_ = source_channels(file, mixes_channels() ? -1 : encoding.only_channel, path);
    for (size_t code = 0; code < byte_values_.size(); ++code)
        byte_values_[code] = curve(float(code) / 255);

    const Rgbf probe(0.4F, 0.5F, 0.3F);
    std::array probes{probe * 0.5F, probe, probe * 1.5F};
    convert(probes);
    is_linear_ = !unpremultiplies_ && are_near((probes[0] + probes[2]) * 0.5F, probes[1]);
    header_.is_converted = !are_near(probes[1], probe);
    header_.is_premultiplied &= !unpremultiplies_;
    header_.tags = {};
}

void Decoder::choose_conversion(const std::string& path, const ColorConfig& config) {
    const ColorTags& tags = header_.tags;
    if (encoding_.curve != Encoding::Curve::by_format) {
        if (tags.primaries == cie_xyz) convert_from(cie_xyz, config.working_space());
        return;
    }
    if (!config.is_managed()) return follow_tags(config);

    std::string space = encoding_.color_space;
    if (space.empty() && weight_of(tags) >= config.match_of(path)) {
        const bool knows_primaries = config.working_space().chromaticities().has_value();
        if (!(knows_primaries && tags.primaries) && config.has_space(tags.space)) {
            space = tags.space;
        } else if (knows_primaries ? tags.primaries || tags.space.empty()
                                   : weight_of(tags) == ColorConfig::Match::name) {
            return follow_tags(config);
        } else if (weight_of(tags) != ColorConfig::Match::nothing) {
            header_.warnings.emplace_back(
                "it is in a space that $OCIO's config cannot be tied to, so the file rules decide");
        }
    }
    if (space.empty() && !tags.unsupported.empty() &&
        config.match_of(path) == ColorConfig::Match::nothing)
        header_.warnings.push_back("it has " + tags.unsupported + ", so the file rules decide");
    encoding_.curve = Encoding::Curve::linear;
    conversion_ = config.texture_conversion(space, path);
}

void Decoder::follow_tags(const ColorConfig& config) {
    using enum Encoding::Curve;
    const ColorTags& tags = header_.tags;
    const bool is_linear = header_.is_float || !tags.icc_profile.empty();
    encoding_.gamma = tags.gamma.value_or(is_linear ? 1 : srgb_gamma);
    encoding_.curve = encoding_.gamma == srgb_gamma ? srgb : encoding_.gamma == 1 ? linear : power;
    if (!tags.icc_profile.empty()) conversion_ = icc_conversion(tags.icc_profile);
    if (header_.channels >= 3)
        convert_from(tags.primaries.value_or(rec709), config.working_space());

    const std::string problem =
        !tags.primaries && !tags.space.empty()
            ? "the colour space " + in_quotes(tags.space) + " and no primaries"
            : tags.unsupported;
    if (!problem.empty())
        header_.warnings.push_back("it has " + problem + ", and is taken as " +
                                   (is_linear ? "linear Rec. 709" : "sRGB"));
}

void Decoder::convert_from(const Chromaticities& primaries, const WorkingSpace& space) {
    const Chromaticities working = space.chromaticities().value_or(rec709);
    if (are_alike(primaries, working)) return;
    // X, Y and Z are measurements, and have no white to adapt from.
    matrix_ = primaries == cie_xyz
                  ? conversion_matrix(rec709, working) * inverse(xyz_matrix(rec709))
                  : conversion_matrix(primaries, working);
}

std::optional<Transform> Decoder::matrix() const {
    if (!matrix_ || encoding_.only_channel < 0) return matrix_;
    const auto grey = [&](const Vec3f& axis) {
        const float share = std::array{axis.x, axis.y, axis.z}[encoding_.only_channel];
        return Vec3f(share, share, share);
    };
    return Transform{grey(matrix_->x), grey(matrix_->y), grey(matrix_->z)};
}

bool Decoder::has_curve() const {
    using enum Encoding::Curve;
    return encoding_.curve == power || encoding_.curve == cineon || encoding_.curve == srgb;
}

float Decoder::curve(float code) const {
    using enum Encoding::Curve;
    if (encoding_.curve == power) return std::pow(std::max(code, 0.F), encoding_.gamma);
    if (encoding_.curve == cineon) return decode_cineon(code);
    return encoding_.curve == srgb ? decode_srgb(code) : code;
}

void Decoder::convert(std::span<Rgbf> codes) const {
    if (has_curve()) {
        for (Rgbf& color : codes)
            color = per_channel([&](float code) { return curve(code); }, color);
    }
    if (conversion_) conversion_(codes);
    if (!matrix_) return;
    const Transform matrix = *matrix_;
    for (Rgbf& color : codes) color = converted(matrix, color);
}

void Decoder::decode(std::span<Rgbf> codes) const {
    convert(codes);
    if (!mixes_channels() || encoding_.only_channel < 0) return;
    for (Rgbf& color : codes)
        color = Rgbf(std::array{color.r, color.g, color.b}[encoding_.only_channel]);
}

}  // namespace scrim
