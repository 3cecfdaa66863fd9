#include "bsdf/materials/roughness.h"

#include "core/runtime/table_cache.h"

namespace scrim {
namespace {

struct KeyedCoatTables : RoughCoatTables {
    struct Key {
        Microfacets::Shape shape;
        std::optional<float> alpha, eta;

        bool operator==(const Key&) const = default;
    };

    explicit KeyedCoatTables(const Key& key) : RoughCoatTables(key.shape, key.alpha, key.eta) {}
};

/// Mitsuba 0.x gave Phong's and Ashikhmin and Shirley's the exponent that matches Beckmann's.
Microfacets::Shape read_distribution(Parameters& in) {
    const int choice = in.choice("distribution", "beckmann", {"beckmann", "ggx", "phong", "as"},
                                 "The spread of the facets' slopes. GGX has the longer tail. The "
                                 "last two are Mitsuba 0.x's, and mean `beckmann`.");
    if (choice < 2) return Microfacets::Shape(choice);
    in.warn("distribution", R"(is taken as "beckmann", which is close to it at low roughness)");
    return Microfacets::Shape{};
}

}  // namespace

Roughness::Roughness(Parameters& in, Grain grain)
    : shape_(read_distribution(in)),
      along_u_(in, "alpha", 0.1F, not_negative, "Roughness, used as given and not squared.") {
    in.ignore("sample_visible",
              "Visible normals are always sampled; the choice affects only noise.");
    if (grain == Grain::isotropic) return;

    const ScalarInput along_u(in, "alpha_u", 0.1F, not_negative,
                              "Roughness along u, in place of `alpha`.");
    const ScalarInput along_v(in, "alpha_v", 0.1F, not_negative,
                              "Roughness along v, in place of `alpha`.");
    if (!in.has("alpha_u") && !in.has("alpha_v")) return;
    if (in.has("alpha") && in.has("alpha_u") && in.has("alpha_v"))
        in.fail("alpha", R"(contradicts "alpha_u" and "alpha_v"; give it or them)");
    // As in Mitsuba 0.4, `alpha` stands in for the one that is missing.
    along_v_ = in.has("alpha_v") ? along_v : along_u_;
    if (in.has("alpha_u")) along_u_ = along_u;
}

std::shared_ptr<const RoughCoatTables> Roughness::coat_tables(const Context& context,
                                                              std::optional<float> eta) const {
    return context.tables().get<KeyedCoatTables>(
        KeyedCoatTables::Key{shape_, along_u_.constant(), eta});
}

}  // namespace scrim
