// The syntax of MTL files. All of it throws InputError.
#pragma once

#include <map>
#include <optional>

#include "core/runtime/diagnostics.h"

namespace scrim {

/// What follows a keyword.
struct MtlStatement {
    std::string keyword, text;
    Location where;

    /// One number, or three, after the first `skipped` words.
    std::vector<float> numbers(size_t skipped = 0) const;
};

/// A statement that names an image, such as `map_Kd -s 2 2 old wood.png`.
struct MtlMap {
    explicit MtlMap(const MtlStatement& statement);

    /// Removes an option, and returns its words.
    std::vector<std::string> take(const std::string& option);

    /// The same, for one that has numbers. Those that it lacks are as in `fallbacks`.
    std::vector<double> take(const std::string& option, std::vector<double> fallbacks);

    std::string name;
    std::map<std::string, std::vector<std::string>> options;
};

/// One `newmtl`.
struct MtlEntry {
    Location where;
    std::map<std::string, MtlStatement> statements;  // By keyword, in lower case.
};

/// By name. Of two with one name, the later wins.
using MtlEntries = std::map<std::string, MtlEntry>;

MtlEntries read_mtl_file(const std::string& path);

}  // namespace scrim
