#include "scene/realtime/split_sum_settings.h"

#include "core/plugin/parameters.h"

namespace scrim {
namespace {

std::optional<Basis> read_basis(Parameters& in) {
    std::vector<std::string> names{basis_names.begin(), basis_names.end()};
    names.emplace_back("cube");
    const size_t chosen =
        in.choice("basis", "cube", names, "What holds the multiple-scattering and diffuse light.");
    return chosen < basis_names.size() ? std::optional(Basis(chosen)) : std::nullopt;
}

int read_importance_samples(Parameters& in) {
    const bool samples = in.choice("specular", "prefiltered", {"prefiltered", "sampled"},
                                   "One look-up, or filtered importance sampling, which is slower "
                                   "and nearer the truth.") == 1;
    const int count = in.integer("specular_samples", 64, {1, 4096}, "For `sampled`.");
    if (samples) in.note_idle({"dominant_direction"}, "its specular is sampled");
    if (!samples) in.note_idle({"specular_samples"}, "its specular is prefiltered");
    return samples ? count : 0;
}

}  // namespace

SplitSumSettings::SplitSumSettings(Parameters& in)
    : dominant(in.choice<Dominant>("dominant_direction", {"unity", "frostbite", "mirror"},
                                   "Where the specular map is looked up.")),
      basis(read_basis(in)),
      importance_samples(read_importance_samples(in)) {
    if (const auto folder = in.optional_file(
            "bake",
            "A folder from `scrim bake`. Without it, the scene's environment is baked first."))
        bake = std::make_shared<Bake>(in.loading("bake", [&] { return read_bake(*folder); }));
    const std::optional<Chromaticities>& working = in.working_space().chromaticities();
    if (bake && bake->primaries && working && !are_alike(*bake->primaries, *working))
        in.warn("bake",
                "has other primaries than the working space; bake it again with this $OCIO");
}

}  // namespace scrim
