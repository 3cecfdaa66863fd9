// Checks that outputs can be written, before the work that fills them.
#pragma once

#include "scrim/image_file.h"

namespace scrim {

/// Throws InputError if two outputs are one file, or one of them is an input. Any may be empty.
void check_names_differ(const std::vector<std::string>& outputs,
                        const std::vector<std::string>& inputs, const std::string& reader);

/// Throws InputError unless `path` is empty, or names an HTML file that can be created.
void check_page_output(const std::string& path);

/// Throws InputError unless the format is one that we write and the file can be created.
/// `more_extensions` are those that the caller writes itself.
void check_image_output(const std::string& path,
                        const std::vector<std::string>& more_extensions = {});

}  // namespace scrim
