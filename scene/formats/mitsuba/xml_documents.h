#pragma once

#include "scene/formats/mitsuba/scene_files.h"

namespace scrim {

/// The XML of a scene and of all that it includes. Each file is parsed once, and the whole is
/// measured before anything is made of it, since includes multiply.
class XmlDocuments {
public:
    /// Throws InputError if the scene's own file is unreadable, or if the scene is too large.
    XmlDocuments(const std::string& path, const LoadOptions& options);

    /// A file's root, once for each time that it is included. Throws InputError.
    XmlNode take(const std::string& path);

    /// Of the files, from before they were parsed.
    const std::vector<FileStamp>& stamps() const { return stamps_; }

private:
    struct Document {
        XmlNode root;
        int uses = 0;
    };

    void measure_file(const std::string& path, SceneFiles& files);
    void measure(const XmlNode& node, SceneFiles& files);
    bool is_too_large() const;

    std::map<std::string, Document> documents_;
    std::vector<FileStamp> stamps_;
    size_t elements_ = 0, bytes_ = 0;
};

}  // namespace scrim
