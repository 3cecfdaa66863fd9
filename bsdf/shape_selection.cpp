#include "bsdf/shape_selection.h"

#include "core/io/text.h"
#include "core/plugin/parameters.h"

namespace scrim {
namespace {

/// A word that starts with one of the `marks` leaves its shapes out.
ShapeSelection parse_selection(const Parameters& in, std::string_view name, std::string_view list,
                               std::string_view marks) {
    ShapeSelection selection{
        .holds_others = false, .parameter = std::string(name), .where = in.location_of(name)};
    bool is_first = true;
    for (std::string_view word : split(list)) {
        const bool is_left_out = marks.find(word[0]) != std::string_view::npos;
        word.remove_prefix(is_left_out ? 1 : 0);
        if (word.empty()) in.fail(name, "has a mark with no name; write it as in \"!floor\"");
        if (std::exchange(is_first, false)) selection.holds_others = is_left_out;
        if (word == "*") {
            selection.terms.clear();
            selection.holds_others = !is_left_out;
        } else {
            selection.terms.push_back({std::string(word), is_left_out});
        }
    }
    return selection;
}

}  // namespace

bool fits_pattern(std::string_view name, std::string_view pattern) {
    const size_t first_star = pattern.find('*'), last_star = pattern.rfind('*');
    if (first_star == std::string_view::npos) return name == pattern;
    const std::string_view start = pattern.substr(0, first_star),
                           end = pattern.substr(last_star + 1);
    if (name.size() < start.size() + end.size() || !name.starts_with(start) || !name.ends_with(end))
        return false;
    name = name.substr(start.size(), name.size() - start.size() - end.size());
    for (const std::string_view part :
         split(pattern.substr(first_star, last_star - first_star), "*")) {
        const size_t found = name.find(part);
        if (found == std::string_view::npos) return false;
        name.remove_prefix(found + part.size());
    }
    return true;
}

bool ShapeSelection::holds(std::span<const std::string> names, bool has_sets) const {
    bool is_held = holds_others || (holds_untagged && !has_sets);
    for (const Term& term : terms) {
        const auto fits = [&](const std::string& name) { return fits_pattern(name, term.pattern); };
        if (std::ranges::any_of(names, fits)) is_held = !term.is_left_out;
    }
    return is_held;
}

ShapeSelection read_shape_selection(Parameters& in, std::string_view name, std::string_view help) {
    return parse_selection(in, name, in.text(name, "*", help), "!");
}

ShapeSelection read_trace_set(Parameters& in, std::string_view name, std::string_view help) {
    const std::string list = in.text(name, "", help);
    if (split(list).empty()) return {};
    ShapeSelection selection = parse_selection(in, name, list, "-!");
    selection.holds_untagged = true;
    return selection;
}

}  // namespace scrim
