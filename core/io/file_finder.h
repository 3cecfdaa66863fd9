// Finding the files that a scene names.
#pragma once

#include <map>
#include <mutex>
#include <set>
#include <span>
#include <unordered_map>

#include "core/io/file.h"

namespace scrim {

using Folders = std::vector<std::string>;

/// The folders that are searched for any name, in order. It lists each folder at most once, so that
/// a search takes as long among thousands as among a few. Threads may share it.
class SearchFolders {
public:
    explicit SearchFolders(const Folders& folders);

    Folders all() const;
    void prepend(const std::string& folder);
    void append(const std::string& folder);

    /// In order, and without many of those that have none of the names.
    Folders likely_for(std::span<const std::string> names) const;

    /// As Windows and macOS would find it: with backslashes, and in any case that only one file
    /// has.
    std::optional<std::string> find_loosely(const std::string& folder, std::string name) const;

    /// Forgets the listings. Returns whether `likely_for` would still say all that it has said.
    bool refresh();

private:
    using Ranks = std::vector<int>;
    using Listing = std::unordered_multimap<std::string, std::string>;  // By name in lower case.

    void insert(int rank, const std::string& folder);
    const Listing& listing_of(const std::string& folder) const;
    const Ranks& holders_of(const std::string& entry) const;

    std::map<int, std::string> folders_;          // By rank.
    std::unordered_map<std::string, int> ranks_;  // By folder.

    mutable std::mutex mutex_;
    mutable std::unordered_map<std::string, Listing> listings_;
    mutable Ranks unlisted_;
    mutable std::unordered_map<std::string, Ranks> holders_;
    mutable std::set<std::string> asked_;
};

/// Looks for a name in the folders that are `near` to whatever gives it, and then in the search
/// folders. Backslashes and the wrong case are forgiven. It notes what it finds, so each thread
/// needs its own.
class FileFinder {
public:
    explicit FileFinder(const SearchFolders& folders) : folders_(folders) {}

    std::optional<std::string> find(const std::string& name, const Folders& near);

    /// Only in these folders.
    std::optional<std::string> find_in(const std::string& name, const Folders& folders);

    /// By place in `names`. All come from one folder, which is the first that has any.
    std::map<int, std::string> find_set(std::span<const std::string> names, const Folders& near);

    /// The message for a name that `find` has not found.
    std::string not_found(const std::string& name, const Folders& near) const;

    /// Every file that has been found, as it was then.
    const std::vector<FileStamp>& stamps() const { return found_; }

    /// The places where a new file would have changed an answer.
    const std::vector<FileStamp>& misses() const { return missed_; }

    void add_stamps(const std::vector<FileStamp>& found, const std::vector<FileStamp>& missed);

private:
    const SearchFolders& folders_;
    std::vector<FileStamp> found_, missed_;
};

}  // namespace scrim
