// Reading files, and replacing them without ever leaving half of one.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/runtime/diagnostics.h"
#include "scrim/file_stamp.h"

namespace scrim {

/// Throws InputError.
std::string read_file(const std::string& path);

/// Where `part`, which points into `contents`, stands in the file.
Location locate(const std::string& path, std::string_view contents, std::string_view part);

/// In lower case, with its dot.
std::string extension_of(const std::string& path);
std::string with_extension(const std::string& path, const std::string& extension);
std::string folder_of(const std::string& path);

/// Whether two paths lead to one place. Nothing need exist there yet.
bool is_same_file(const std::string& a, const std::string& b);

/// The first stamp of each path, in order of path.
std::vector<FileStamp> without_repeats(std::vector<FileStamp> files);

/// A device or a pipe, such as /dev/stdout, which is written to and never replaced.
bool is_stream(const std::string& path);

/// Throws InputError if `replace_file` could not create this file, and std::runtime_error if the
/// disk is full. Changes nothing.
void check_writable(const std::string& path);

/// Has `write` fill a temporary file beside `path`, then renames it. If `write` throws, the file at
/// `path` stays as it was.
void replace_file(const std::string& path, const std::function<void(const std::string&)>& write);
void write_file(const std::string& path, std::string_view contents);

/// The same for a file that is too large to hold, and must outlast a crash of the machine.
using AppendBytes = std::function<void(std::string_view)>;
void write_file_in_parts(const std::string& path,
                         const std::function<void(const AppendBytes&)>& write);

/// Removes what `replace_file` would replace, if it can.
void remove_file(const std::string& path);

}  // namespace scrim
