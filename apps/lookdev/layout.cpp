#include "apps/lookdev/layout.h"

#include <filesystem>

#include "core/io/text.h"

namespace scrim {
namespace {

constexpr size_t longest_row_of_materials = 12;

struct Choice {
    std::string label;
    std::function<void(Look&)> apply;
};

using Axis = std::vector<Choice>;

Axis material_axis(const std::vector<std::string>& paths) {
    const auto stem = [](const std::string& path) {
        const MaterialName name(path);
        return name.inside.empty() ? std::filesystem::path(path).stem().string() : name.inside;
    };
    Axis axis;
    for (const std::string& path : paths) {
        const bool is_ambiguous = std::ranges::count(paths, stem(path), stem) > 1;
        axis.push_back(
            {is_ambiguous ? path : stem(path), [&](Look& look) { look.material = path; }});
    }
    return axis;
}

Axis wedge_axis(const Wedge& wedge) {
    Axis axis;
    for (const double value : wedge.values) {
        axis.push_back(
            {wedge.parameter + " " + format_rounded(value, 4),
             [&wedge, value](Look& look) { look.settings.emplace_back(wedge.parameter, value); }});
    }
    return axis;
}

Axis turn_axis(int count) {
    Axis axis;
    for (int step = 0; step < count; ++step) {
        const double turn = 360.0 * step / count;
        axis.push_back({count > 1 ? format_rounded(turn) + " degrees" : "",
                        [=](Look& look) { look.turn = turn; }});
    }
    return axis;
}

Axis product_of(const std::vector<Axis>& axes) {
    Axis product{{"", [](Look& /*unchanged*/) {}}};
    for (const Axis& axis : axes) {
        for (const Choice& outer : std::exchange(product, {})) {
            for (const Choice& inner : axis) {
                const char* comma = outer.label.empty() || inner.label.empty() ? "" : ", ";
                product.push_back({outer.label + comma + inner.label, [=](Look& look) {
                                       outer.apply(look);
                                       inner.apply(look);
                                   }});
            }
        }
    }
    return product;
}

}  // namespace

std::vector<Look> lay_out(const Variations& variations, Sheet& sheet) {
    Axis lightings, integrators;
    for (const Lighting& lighting : variations.lightings)
        lightings.push_back({lighting.label, [&](Look& look) { look.lighting = lighting; }});
    for (const std::string& name : variations.integrators)
        integrators.push_back({name, [&](Look& look) { look.integrator = name; }});
    if (integrators.size() == 2)
        integrators.push_back({"difference", [](Look& look) { look.is_difference = true; }});
    const Axis turns = turn_axis(variations.turns);
    const Axis frames = variations.turns_are_frames ? turns : product_of({});

    std::vector<Axis> axes{material_axis(variations.materials), lightings, integrators};
    if (!variations.turns_are_frames) axes.push_back(turns);
    std::transform(variations.wedges.rbegin(), variations.wedges.rend(), std::back_inserter(axes),
                   wedge_axis);

    // The finest variation runs across: the first wedge, if there is one. Materials go before
    // lightings.
    auto across = std::find_if(axes.rbegin(), axes.rend(), [](const Axis& axis) {
                      return axis.size() > 1;
                  }).base();
    across = across == axes.begin() || (across == axes.begin() + 2 && axes[0].size() > 1)
                 ? axes.begin()
                 : across - 1;
    const Axis columns = *across;
    const bool is_library = across == axes.begin() && columns.size() > longest_row_of_materials;
    axes.erase(across);
    const Axis rows = product_of(axes);

    for (const Choice& row : rows) sheet.rows.push_back(row.label);
    for (const Choice& column : columns) sheet.columns.push_back(column.label);
    sheet.frame_count = int(frames.size());
    if (is_library) sheet.fold = size_t(std::ceil(std::sqrt(columns.size())));
    std::vector<Look> looks;
    for (const Choice& cell : product_of({frames, rows, columns})) cell.apply(looks.emplace_back());
    return looks;
}

}  // namespace scrim
