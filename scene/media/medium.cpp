#include "scene/media/medium.h"

#include "core/plugin/parameters.h"
#include "scene/media/medium_emission.h"

namespace scrim {
namespace {

constexpr Range mean_cosine_range{-highest_mean_cosine, highest_mean_cosine};

struct Phase final : Object {
    float anisotropy = 0;
};

/// Jensen et al. 2001, and for the last Narasimhan et al. 2006. Per millimetre.
struct MeasuredMedium {
    std::string_view name;
    std::array<float, 3> scattering, absorption, anisotropy;
};

constexpr auto measured_media = std::to_array<MeasuredMedium>({
    {"Skin1", {0.74F, 0.88F, 1.01F}, {0.032F, 0.17F, 0.48F}, {}},
    {"Skin2", {1.09F, 1.59F, 1.79F}, {0.013F, 0.070F, 0.145F}, {}},
    {"Marble", {2.19F, 2.62F, 3.00F}, {0.0021F, 0.0041F, 0.0071F}, {}},
    {"Ketchup", {0.18F, 0.07F, 0.03F}, {0.061F, 0.97F, 1.45F}, {}},
    {"Skimmilk", {0.70F, 1.22F, 1.90F}, {0.0014F, 0.0025F, 0.0142F}, {}},
    {"Wholemilk", {2.55F, 3.21F, 3.77F}, {0.0011F, 0.0024F, 0.014F}, {}},
    {"Regular Milk",
     {18.2052F, 20.3826F, 22.3698F},
     {0.00153F, 0.00460F, 0.01993F},
     {0.750F, 0.714F, 0.681F}},
});

/// As in Mitsuba 0.6: per decimetre, with the forward share of the scattering taken out.
BasicCoefficients<float> read_measured_medium(Parameters& in) {
    const MeasuredMedium& medium = in.row_of(measured_media, "material", "Skin1",
                                             "A measured medium, for scene units of 10 cm.");
    const Rgbf scattering =
        std::bit_cast<Rgbf>(medium.scattering) * (1 - std::bit_cast<Rgbf>(medium.anisotropy)) * 100;
    return {scattering + std::bit_cast<Rgbf>(medium.absorption) * 100, scattering};
}

VolumePtr read_field(Parameters& in, std::string_view name, float fallback, ColorUse use,
                     std::string_view help) {
    VolumePtr volume = in.alternative<Volume>(name, "volume");
    const Rgbf plain = in.color(name, Rgbf(fallback), use, help);
    if (!volume) return std::make_shared<Volume>(plain, Transform{});
    return clamped_for(in, name, volume, use == ColorUse::reflectance ? 1 : infinity);
}

Rgbf read_density(Parameters& in, std::string_view name, float fallback, ColorUse use,
                  std::string_view help) {
    const std::optional<Rgbf> value = read_field(in, name, fallback, use, help)->constant();
    if (!value) in.fail(name, R"(varies, which needs the medium "heterogeneous")");
    return *value;
}

BasicCoefficients<float> read_coefficients(Parameters& in) {
    const Rgbf extinction =
        read_density(in, "sigma_t", 1, ColorUse::coefficient,
                     "The rate at which light is scattered or absorbed, per scene unit.");
    const Rgbf albedo = read_density(in, "albedo", 0.75F, ColorUse::reflectance,
                                     "The share of that which is scattered.");
    const Rgbf scattering = read_density(in, "sigma_s", 0, ColorUse::coefficient,
                                         "In place of those two: the rate of scattering,");
    const Rgbf absorption =
        read_density(in, "sigma_a", 0, ColorUse::coefficient, "and that of absorption.");
    const BasicCoefficients<float> measured = read_measured_medium(in);

    const bool is_measured_by_default =
        in.choice("default_coefficients", "sigma_t", {"sigma_t", "material"},
                  "Which default applies if none of those is given.") == 1;

    const bool has_total = in.has("sigma_t") || in.has("albedo");
    const bool has_parts = in.has("sigma_s") || in.has("sigma_a");
    if (int(has_total) + int(has_parts) + int(in.has("material")) > 1) {
        in.fail(
            R"(takes only one of "sigma_t" with "albedo", "sigma_s" with "sigma_a", and "material")");
    }
    if (has_parts) return {scattering + absorption, scattering};
    if (in.has("material") || (is_measured_by_default && !has_total)) return measured;
    return {extinction, extinction * albedo};
}

float read_anisotropy(Parameters& in) {
    const auto phase = in.child<Phase>("phase", "By default `isotropic`.");
    in.ignore("sample_emitters", "Lights are always sampled; the choice affects only noise.");
    in.ignore("has_spectral_extinction", "Extinction may always differ by channel.");
    return phase ? phase->anisotropy : 0;
}

ObjectPtr make_homogeneous(Parameters& in) {
    auto medium = std::make_shared<Medium>();
    const BasicCoefficients<float> given = read_coefficients(in);
    const float scale = in.number("scale", 1, not_negative, "A factor on the density.");
    medium->coefficients = {given.extinction * scale, given.scattering * scale,
                            read_anisotropy(in)};
    return medium;
}

/// All but its extinction, albedo and scale.
MediumEmission::Fields read_emission(Parameters& in) {
    const bool is_hot = in.has("temperature");
    const VolumePtr color =
        read_field(in, "emission", is_hot ? 1 : 0, ColorUse::light,
                   "The radiance of a [thick layer](volumes.md#fire) that only absorbs. With "
                   "`temperature` it is a factor, and 1 by default.");
    const VolumePtr kelvin = in.alternative<Volume>("temperature", "volume");
    const float constant =
        in.number("temperature", 0, not_negative, "In kelvin. It glows as a black body.");
    MediumEmission::Fields fields{
        .color = color,
        .temperature =
            !is_hot || kelvin ? kelvin : std::make_shared<Volume>(Rgbf(constant), Transform{}),
        .kelvin_scale = in.number("temperature_scale", 1, not_negative,
                                  "A factor on the temperature, for a grid that is not in kelvin."),
        .kelvin_offset = in.number("temperature_offset", 0, any_number, "Added after that."),
        .is_per_length = in.choice("emission_per", "absorption", {"absorption", "length"},
                                   "With `length`, each scene unit of a ray adds that radiance, "
                                   "however thin the medium is.") == 1};
    if (!is_hot)
        in.note_idle({"temperature_scale", "temperature_offset"}, R"(it has no "temperature")");
    return fields;
}

void add_emission(Parameters& in, MediumEmission::Fields fields, const LightControls& controls,
                  Medium& medium) {
    if (!in.has("emission") && !in.has("temperature"))
        return in.note_idle({"emission_per", "light_group", "role", "exposure", "visible_camera",
                             "diffuse", "specular", "volume", "illuminates", "shadowed_by"},
                            "it does not glow");
    if (fields.temperature && fields.temperature->highest() > 0 &&
        fields.temperature->highest() * fields.kelvin_scale + fields.kelvin_offset < 500)
        in.warn(
            "temperature",
            R"(stays below 500 K, so nothing glows; set "temperature_scale" if it is not in kelvin)");
    if (!fields.is_per_length && fields.albedo->lowest() >= 1)
        in.warn(
            "albedo",
            R"(is 1, so it absorbs nothing and does not glow; lower it, or set "emission_per" to "length")");
    medium.emission =
        std::make_shared<MediumEmission>(std::move(fields), controls, in.working_space());
}

ObjectPtr make_heterogeneous(Parameters& in) {
    constexpr float most_free_paths = 1e5F;
    const VolumePtr extinction = read_field(
        in, "sigma_t", 1, ColorUse::coefficient,
        "The rate at which light is scattered or absorbed. It is 0 outside this volume's box.");
    const VolumePtr albedo = read_field(in, "albedo", 0.75F, ColorUse::reflectance,
                                        "The share of that which is scattered.");
    const float scale = in.number("scale", 1, not_negative, "A factor on the density.");
    auto medium = std::make_shared<Medium>();
    medium->coefficients.anisotropy = read_anisotropy(in);
    MediumEmission::Fields glow = read_emission(in);
    const LightControls controls = read_light_controls(in, "its shape's", false);
    if (extinction->diagonal() == infinity)
        in.fail("sigma_t", "needs a gridvolume, or else the medium \"homogeneous\"");
    if (extinction->diagonal() * extinction->highest() * scale > most_free_paths)
        in.fail("sigma_t", "is too dense to track: its box is more than " +
                               std::to_string(int(most_free_paths)) +
                               " of its shortest free paths across");
    medium->heterogeneous.emplace(extinction, albedo, scale);
    glow.extinction = extinction;
    glow.albedo = albedo;
    glow.scale = scale;
    add_emission(in, std::move(glow), controls, *medium);
    return medium;
}

ObjectPtr make_isotropic(Parameters& /*in*/) { return std::make_shared<Phase>(); }

ObjectPtr make_henyey_greenstein(Parameters& in) {
    auto phase = std::make_shared<Phase>();
    phase->anisotropy = in.number("g", 0.8F, mean_cosine_range,
                                  "The mean cosine. Above 0, light scatters forwards.");
    return phase;
}

const Plugin homogeneous{
    "medium", "homogeneous",
    "Fog, milk or tinted glass of even density. It needs the `volpath` integrator.",
    make_homogeneous};
const Plugin isotropic{"phase", "isotropic", "Scatters evenly in all directions.", make_isotropic};
const Plugin henyey_greenstein{"phase", "hg", "Henyey and Greenstein's phase function.",
                               make_henyey_greenstein};
const Plugin heterogeneous{"medium", "heterogeneous",
                           "Smoke, cloud or fire from a grid. It needs the `volpath` integrator.",
                           make_heterogeneous};

}  // namespace

MediumPtr Medium::moved_by(const Motion& motion) const {
    const auto moved = std::make_shared<Medium>(*this);
    moved->heterogeneous->move_by(motion);
    return moved;
}

Transform Medium::box() const {
    constexpr float margin = 1.02F;  // Shadow rays stop a little short of their ends.
    const Transform& to_local = heterogeneous->extinction().to_local();
    const Bounds unit_cube{{0, 0, 0}, {1, 1, 1}};
    Bounds all = unit_cube;
    if (emission) all.add(unit_cube, to_local * inverse(emission->domain().to_local()));
    return inverse(to_local) *
           (translation(Vec3d(all.centre())) * scaling(Vec3d(all.high - all.low) * (0.5 * margin)))
               .as<float>();
}

PluginList medium_plugins() {
    return {&homogeneous,
            &heterogeneous,
            &isotropic,
            &henyey_greenstein,
            SCRIM_PLUGIN(constant_volume_plugin),
            SCRIM_PLUGIN(grid_volume_plugin)};
}

}  // namespace scrim
