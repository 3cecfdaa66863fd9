#include "scene/formats/mitsuba/variables.h"

#include <algorithm>

#include "core/io/text.h"

namespace scrim {

Variables::Variables(const std::vector<std::pair<std::string, std::string>>& given,
                     const std::string& path) {
    std::for_each(given.rbegin(), given.rend(),
                  [&](const auto& pair) { set_default(pair.first, pair.second, path); });
}

void Variables::set_default(const std::string& name, const std::string& value,
                            const std::string& giver) {
    Variable& variable = values_.try_emplace(name, Variable{value}).first->second;
    longest_name_ = std::max(longest_name_, name.size());
    if (variable.value != value) return;
    variable.givers.insert(giver);
    variable.last_giver = giver;
}

Variables::Values::const_iterator Variables::match(std::string_view text) const {
    for (text = text.substr(0, longest_name_);; text.remove_suffix(1)) {
        const auto found = values_.find(text);
        if (found != values_.end() || text.empty()) return found;
    }
}

std::string Variables::giver_of(std::string_view text, const std::string& user) const {
    const auto found = text.starts_with('$') ? match(text.substr(1)) : values_.end();
    if (found == values_.end() || found->second.givers.contains(user)) return "";
    const std::string_view rest = text.substr(1 + found->first.size());
    const std::string start = found->second.value + std::string(rest.substr(0, 1));
    return rest.empty() || start.find_first_of("/\\") != std::string::npos
               ? found->second.last_giver
               : "";
}

std::string Variables::expand(std::string_view text, const Location& where) {
    constexpr size_t longest_expansion = 1 << 16;
    std::string expanded;
    for (size_t dollar = text.find('$'); dollar != std::string_view::npos;
         dollar = text.find('$')) {
        const bool is_escaped = dollar > 0 && text[dollar - 1] == '\\';
        expanded += text.substr(0, is_escaped ? dollar - 1 : dollar);
        text.remove_prefix(dollar + 1);
        if (is_escaped) {
            expanded += '$';
            continue;
        }
        const auto found = match(text);
        if (found == values_.end()) {
            const std::string name(text.substr(0, text.find_first_of(" ,./$")));
            throw InputError(where, "$" + name + " has no value; pass -D " + name +
                                        "=VALUE, or add a <default>");
        }
        expanded += found->second.value;
        if (expanded.size() > longest_expansion)
            throw InputError(where, "its $names make a text of more than " +
                                        std::to_string(longest_expansion) + " bytes");
        used_.insert(found->first);
        text.remove_prefix(found->first.size());
    }
    return expanded += text;
}

}  // namespace scrim
