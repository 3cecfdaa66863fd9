#include "core/runtime/diagnostics.h"

#include <algorithm>

namespace scrim {

std::string Location::prefix() const {
    if (file.empty()) return "";
    if (line == 0) return file + ": ";
    return file + ":" + std::to_string(line) + ":" + std::to_string(column) + ": ";
}

void Diagnostics::note(const Location& where, const std::string& text) {
    entries_.push_back({Severity::note, where.prefix() + "note: " + text});
}

void Diagnostics::warn(const Location& where, const std::string& text) {
    entries_.push_back({Severity::warning, where.prefix() + "warning: " + text});
}

void Diagnostics::add(const InputError& error) {
    entries_.push_back({Severity::error, error.what()});
}

void Diagnostics::append(const Diagnostics& later) {
    entries_.insert(entries_.end(), later.entries_.begin(), later.entries_.end());
}

int Diagnostics::count(Severity severity) const {
    return int(std::ranges::count(entries_, severity, &Entry::severity));
}

}  // namespace scrim
