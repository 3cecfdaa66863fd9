// What Scrim has to say about its input.
#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "scrim/export.h"

namespace scrim {

/// A place in a file. Lines and columns count from 1; 0 means the file as a whole.
struct SCRIM_API Location {
    std::string file;
    int line = 0;
    int column = 0;
    std::string part;  // In a file that has no lines to speak of, such as "meshes[2].primitives".

    /// "file:line:column: part: ", or as much of that as is known.
    std::string prefix() const;

    bool operator==(const Location&) const = default;
};

enum class Severity {
    note,     // The picture is as the scene asks.
    warning,  // It may not be.
    error,    // There will be none.
};

/// The kind of a problem, for programs that react to it. New codes are added at the end.
enum class Code {
    other,
    bad_file,           // It is missing, unreadable or malformed.
    unknown_type,       // Of a node.
    unknown_parameter,  // Nothing read it.
    bad_value,          // It is of the wrong kind, or out of range.
    bad_reference,      // To a node that is missing, or that leads back to itself.
    no_effect,          // The parameter is understood, and changes nothing here.
    invalid_sample,     // A path gave NaN or infinity, and was left out.
    assumed,            // The input does not say, so Scrim chose. Commands show such notes unasked.
};

struct SCRIM_API Diagnostic {
    Severity severity = Severity::error;
    Code code = Code::other;
    Location where;
    std::string node;       // The id of the node that it is about, if there is one.
    std::string parameter;  // As the user spelt it.
    std::string text;

    /// One line, as the commands print it.
    std::string message() const;
};

/// Something that the user gave is wrong, and they can mend it. `what()` has a line for each
/// diagnostic.
class SCRIM_API InputError : public std::runtime_error {
public:
    InputError(const Location& where, const std::string& cause, Code code = Code::other);
    explicit InputError(std::vector<Diagnostic> diagnostics);

    const std::vector<Diagnostic>& diagnostics() const { return diagnostics_; }

private:
    std::vector<Diagnostic> diagnostics_;
};

}  // namespace scrim
