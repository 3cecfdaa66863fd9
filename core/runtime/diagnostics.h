#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace scrim {

/// A place in a file. Lines and columns count from 1; 0 means the file as a whole.
struct Location {
    std::string file;
    int line = 0;
    int column = 0;

    /// "file:line:column: ", or as much of that as is known.
    std::string prefix() const;
};

/// Something that the user gave is wrong, and they can mend it.
class InputError : public std::runtime_error {
public:
    InputError(const Location& where, const std::string& cause)
        : std::runtime_error(where.prefix() + cause) {}
};

/// What was noticed about the input, in order, so that one run can report all of it.
class Diagnostics {
public:
    enum class Severity {
        note,     // The picture is as the file asks.
        warning,  // It may not be.
        error,    // There will be none.
    };

    struct Entry {
        Severity severity;
        std::string message;
    };

    void note(const Location& where, const std::string& text);
    void warn(const Location& where, const std::string& text);
    void add(const InputError& error);
    void append(const Diagnostics& later);

    const std::vector<Entry>& entries() const { return entries_; }
    int count(Severity severity) const;

private:
    std::vector<Entry> entries_;
};

}  // namespace scrim
