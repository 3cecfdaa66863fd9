#include "bsdf/materials/ior.h"

namespace scrim {
namespace {

struct Substance {
    std::string_view name;
    float ior;
};

constexpr auto substances = std::to_array<Substance>({
    {"vacuum", 1},
    {"helium", 1.000036F},
    {"hydrogen", 1.000132F},
    {"air", 1.000277F},
    {"carbon dioxide", 1.00045F},
    {"water ice", 1.31F},
    {"water", 1.333F},
    {"acetone", 1.36F},
    {"ethanol", 1.361F},
    {"fused quartz", 1.458F},
    {"carbon tetrachloride", 1.461F},
    {"pyrex", 1.47F},
    {"glycerol", 1.4729F},
    {"acrylic glass", 1.49F},
    {"polypropylene", 1.49F},
    {"benzene", 1.501F},
    {"bk7", 1.5046F},
    {"silicone oil", 1.52045F},
    {"sodium chloride", 1.544F},
    {"amber", 1.55F},
    {"pet", 1.575F},
    {"bromine", 1.661F},
    {"diamond", 2.419F},
});

}  // namespace

ScalarInput read_ior(Parameters& in, std::string_view name, std::string_view fallback,
                     std::string_view help) {
    if (in.has(name) && !in.holds<std::string>(name)) return {in, name, 1, positive, help};
    const std::string full_help = std::string(help) + " A name, a number or a texture.";
    return ScalarInput(in.row_of(substances, name, fallback, full_help).ior);
}

}  // namespace scrim
