// A scene file after includes and `$name`s, before anything is built from it.
#pragma once

#include <deque>
#include <map>
#include <set>

#include "core/io/file.h"
#include "core/plugin/primvar_requests.h"
#include "core/plugin/property.h"

namespace scrim {

struct Element;

/// An object inside another: written there, or named by `<ref>`.
struct Nested {
    std::string name;
    Location where;
    Element* element = nullptr;  // Null for a reference.
    std::string referenced_id;
};

/// `<tag type="..." id="...">` and what it holds.
struct Element {
    std::string tag, type, id;
    Location where;
    bool is_legacy = false;
    bool is_broken = false;  // A fault in it has been reported.
    std::vector<Property> values;
    std::vector<Nested> nested;

    // For one that a program supplies, and no file describes.
    ObjectPtr built;
    PrimvarRequests needs;
};

struct Document {
    std::deque<Element> elements;  // The first is the scene itself.
    std::map<std::string, Element*> by_id;
    SearchPath search_path;
    std::set<std::string> used_variables;

    Element& scene() { return elements.front(); }
};

using Definitions = std::map<std::string, std::string>;

/// Throws InputError if the file as a whole is unreadable. Other faults go to `diagnostics`.
Document read_document(const std::string& path, const Definitions& definitions,
                       const std::vector<std::string>& search_folders, Diagnostics& diagnostics);

void warn_about_unused(const Definitions& definitions, const std::set<std::string>& used,
                       const Location& where, Diagnostics& diagnostics);

}  // namespace scrim
