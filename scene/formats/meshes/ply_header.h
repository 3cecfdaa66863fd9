#pragma once

#include "core/runtime/diagnostics.h"

namespace scrim {

struct PlyType {
    std::string_view name, other_name;
    size_t size;
    double (*decode)(const char* bytes);
    double highest;  // Of an integer; 0 for the others.
};

/// What a PLY file says of itself. Its views point into the file's text.
struct PlyHeader {
    enum class Format { text, little_endian, big_endian };

    struct Property {
        std::string_view name;
        const PlyType* type;
        const PlyType* length_type;  // Null unless it is a list.
    };

    struct Element {
        std::string_view name;
        int64_t rows;
        std::vector<Property> properties;
    };

    Format format = Format::text;
    std::vector<Element> elements;
    std::string_view body;
};

/// Throws InputError.
PlyHeader read_ply_header(const std::string& path, std::string_view text, Diagnostics& remarks);

}  // namespace scrim
