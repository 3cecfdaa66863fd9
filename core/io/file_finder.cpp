#include "core/io/file_finder.h"

#include <algorithm>
#include <filesystem>
#include <utility>

#include "core/io/text.h"

namespace scrim {
namespace {

/// Up to this many, trying each is quicker than listing them.
constexpr size_t few_folders = 16;

/// What a folder must list, in lower case, if `name` is to be found in it. Empty if nothing.
std::string first_entry_of(const std::string& name) {
    for (const std::string_view part : split(name, "/\\")) {
        if (part != ".") return part == ".." ? "" : lowercase(part);
    }
    return "";
}

Folders without_those_in(const Folders& tried, Folders folders) {
    std::erase_if(folders,
                  [&](const std::string& folder) { return std::ranges::count(tried, folder) > 0; });
    return folders;
}

}  // namespace

SearchFolders::SearchFolders(const Folders& folders) {
    for (const std::string& folder : folders) append(folder);
}

Folders SearchFolders::all() const {
    Folders folders;
    for (const auto& [rank, folder] : folders_) folders.push_back(folder);
    return folders;
}

void SearchFolders::prepend(const std::string& folder) {
    const int rank = folders_.empty() ? 0 : folders_.begin()->first - 1;
    if (const auto old = ranks_.find(folder); old != ranks_.end()) folders_.erase(old->second);
    insert(rank, folder);
}

void SearchFolders::append(const std::string& folder) {
    if (!ranks_.contains(folder))
        insert(folders_.empty() ? 0 : folders_.rbegin()->first + 1, folder);
}

void SearchFolders::insert(int rank, const std::string& folder) {
    folders_[rank] = folder;
    ranks_[folder] = rank;
    unlisted_.push_back(rank);
}

Folders SearchFolders::likely_for(std::span<const std::string> names) const {
    if (names.front().starts_with('/')) return {""};
    if (folders_.size() <= few_folders || first_entry_of(names.front()).empty()) return all();
    const std::scoped_lock lock(mutex_);
    std::set<int> ranks;
    for (const std::string& name : names) {
        const Ranks& holders = holders_of(*asked_.insert(first_entry_of(name)).first);
        ranks.insert(holders.begin(), holders.end());
    }
    Folders likely;
    for (const int rank : ranks) {
        if (folders_.contains(rank)) likely.push_back(folders_.at(rank));
    }
    return likely;
}

std::optional<std::string> SearchFolders::find_loosely(const std::string& folder,
                                                       std::string name) const {
    std::ranges::replace(name, '\\', '/');
    std::filesystem::path path = folder;
    std::error_code ignored;
    for (const std::filesystem::path& part : std::filesystem::path(name)) {
        if (std::filesystem::exists(path / part, ignored)) {
            path /= part;
            continue;
        }
        const std::scoped_lock lock(mutex_);
        const auto [match, end] = listing_of(path).equal_range(lowercase(part.string()));
        if (std::distance(match, end) != 1) return std::nullopt;
        path /= match->second;
    }
    return path;
}

bool SearchFolders::refresh() {
    listings_.clear();
    unlisted_.clear();
    for (const auto& [rank, folder] : folders_) unlisted_.push_back(rank);
    auto earlier = std::exchange(holders_, {});
    return std::ranges::all_of(
        asked_, [&](const std::string& entry) { return holders_of(entry) == earlier[entry]; });
}

const SearchFolders::Listing& SearchFolders::listing_of(const std::string& folder) const {
    const auto [listing, is_new] = listings_.try_emplace(folder);
    if (!is_new) return listing->second;
    std::error_code error;
    for (std::filesystem::directory_iterator entry(folder.empty() ? "." : folder, error), end;
         !error && entry != end; entry.increment(error)) {
        const std::string name = entry->path().filename();
        listing->second.emplace(lowercase(name), name);
    }
    return listing->second;
}

const SearchFolders::Ranks& SearchFolders::holders_of(const std::string& entry) const {
    for (const int rank : std::exchange(unlisted_, {})) {
        if (!folders_.contains(rank)) continue;
        for (const auto& [lower, name] : listing_of(folders_.at(rank)))
            holders_[lower].push_back(rank);
    }
    return holders_[entry];
}

std::optional<std::string> FileFinder::find(const std::string& name, const Folders& near) {
    if (std::optional<std::string> path = find_in(name, near)) return path;
    return find_in(name, without_those_in(near, folders_.likely_for({&name, 1})));
}

std::optional<std::string> FileFinder::find_in(const std::string& name, const Folders& folders) {
    if (name.empty()) return std::nullopt;
    for (const std::string& folder : folders) {
        FileStamp candidate = FileStamp::of(std::filesystem::path(folder) / name);
        if (candidate.bytes >= 0) return found_.emplace_back(std::move(candidate)).path;
        missed_.push_back(std::move(candidate));
        if (const std::optional<std::string> path = folders_.find_loosely(folder, name))
            return found_.emplace_back(FileStamp::of(*path)).path;
    }
    return std::nullopt;
}

std::map<int, std::string> FileFinder::find_set(std::span<const std::string> names,
                                                const Folders& near) {
    FileFinder probe(folders_);
    std::map<int, std::string> paths;
    const auto search = [&](const Folders& folders) {
        for (auto folder = folders.begin(); paths.empty() && folder != folders.end(); ++folder) {
            for (const std::string& name : names) {
                if (const auto path = probe.find_in(name, {*folder}))
                    paths[int(&name - names.data())] = *path;
            }
        }
    };
    search(near);
    if (paths.empty()) search(without_those_in(near, folders_.likely_for(names)));

    // A new file changes its folder, which is quicker to watch than a thousand names.
    std::set<std::string> watched;
    for (const FileStamp& miss : probe.misses()) watched.insert(folder_of(miss.path));
    for (const auto& [place, path] : paths) watched.insert(folder_of(path));
    for (const std::string& folder : watched)
        missed_.push_back(FileStamp::of(folder.empty() ? "." : folder));
    add_stamps(probe.stamps(), {});
    return paths;
}

std::string FileFinder::not_found(const std::string& name, const Folders& near) const {
    if (name.starts_with('/')) return "cannot find " + in_quotes(name);
    const auto shown = [](const std::string& folder) {
        return in_quotes(folder.empty() ? "." : folder);
    };
    const Folders others = without_those_in(near, folders_.all());
    Folders tried;
    std::ranges::transform(near, std::back_inserter(tried), shown);
    if (others.size() > few_folders) {
        tried.push_back(counted(others.size(), "other folder"));
    } else {
        std::ranges::transform(others, std::back_inserter(tried), shown);
    }
    return "cannot find " + in_quotes(name) + " in " + join(tried, " or ");
}

void FileFinder::add_stamps(const std::vector<FileStamp>& found,
                            const std::vector<FileStamp>& missed) {
    found_.insert(found_.end(), found.begin(), found.end());
    missed_.insert(missed_.end(), missed.begin(), missed.end());
}

}  // namespace scrim
