// What the text of OBJ and MTL files has in common.
#pragma once

#include <algorithm>

#include "core/io/text.h"

namespace scrim {

inline std::string_view without_comment(std::string_view text) {
    return text.substr(0, text.find('#'));
}

/// A name may hold spaces, and a `#`, as in 3ds Max's "Material #25". So only "# " after a space
/// starts a comment.
inline std::string name_in(std::string_view text) {
    const std::string padded = std::string(trimmed(text)) + " ";
    std::string_view name = padded;
    name = trimmed(name.substr(0, std::min(name.find(" # "), name.find("\t# "))));
    const bool is_quoted =
        name.size() > 2 && name.starts_with('"') && name.find('"', 1) == name.size() - 1;
    return std::string(is_quoted ? name.substr(1, name.size() - 2) : name);
}

/// Calls `visit(keyword, rest, line_number)`, with views into `text`. The rest still has its
/// comment. Each backslash that continues a line is blanked.
void for_each_statement(std::string& text, auto&& visit) {
    const std::string_view whole = text;
    int number = 1;
    for (size_t start = 0, piece = 0, pieces = 1; start < whole.size(); ++pieces) {
        const size_t end = std::min(whole.find('\n', piece), whole.size());
        const std::string_view last = trimmed(whole.substr(piece, end - piece));
        piece = end + 1;
        if (piece < whole.size() && last.ends_with('\\') && without_comment(last) == last) {
            text[&last.back() - whole.data()] = ' ';
            continue;
        }
        std::string_view rest = whole.substr(start, end - start);
        const std::string_view keyword = take_word(rest);
        if (!keyword.empty() && !keyword.starts_with('#')) visit(keyword, rest, number);
        number += int(pieces);
        pieces = 0;
        start = piece;
    }
}

}  // namespace scrim
