#include "bsdf/materials/roughness.h"

namespace scrim {

Roughness::Roughness(Parameters& in, Grain grain)
    : shape_(in.choice<Microfacets::Shape>(
          "distribution", {"beckmann", "ggx"},
          "The spread of the facets' slopes. GGX has the longer tail.")),
      along_u_(in, "alpha", 0.1F, not_negative, "Roughness, used as given and not squared.") {
    in.ignore("sample_visible",
              "Visible normals are always sampled; the choice affects only noise.");
    if (grain == Grain::isotropic) return;

    const ScalarInput along_u(in, "alpha_u", 0.1F, not_negative,
                              "Roughness along u, in place of `alpha`.");
    const ScalarInput along_v(in, "alpha_v", 0.1F, not_negative,
                              "Roughness along v, in place of `alpha`.");
    if (!in.has("alpha_u") && !in.has("alpha_v")) return;
    if (in.has("alpha") || !in.has("alpha_u") || !in.has("alpha_v")) {
        in.fail(R"(takes either "alpha", or both "alpha_u" and "alpha_v")");
    }
    along_u_ = along_u;
    along_v_ = along_v;
}

}  // namespace scrim
