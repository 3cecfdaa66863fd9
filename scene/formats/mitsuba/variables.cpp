#include "scene/formats/mitsuba/variables.h"

#include <algorithm>

#include "core/io/text.h"

namespace scrim {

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
        // A name sorts after its own prefixes, so the last match is the longest.
        const auto match = std::find_if(values_.rbegin(), values_.rend(), [&](const auto& entry) {
            return text.starts_with(entry.first);
        });
        if (match == values_.rend()) {
            const std::string name(text.substr(0, text.find_first_of(" ,./$")));
            throw InputError(where, "$" + name + " has no value; pass -D " + name +
                                        "=VALUE, or add a <default>");
        }
        expanded += match->second;
        if (expanded.size() > longest_expansion)
            throw InputError(where, "its $names make a text of more than " +
                                        std::to_string(longest_expansion) + " bytes");
        used_.insert(match->first);
        text.remove_prefix(match->first.size());
    }
    return expanded += text;
}

}  // namespace scrim
