// The folder through which the launcher hears from the layer, in any number of processes.
#pragma once

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <optional>
#include <random>
#include <utility>

#include "core/output.hpp"
#include "core/text.hpp"

namespace fif::guard {

class RunFolder {
public:
    /// Makes a private folder, for as long as this object lives.
    RunFolder() {
        const auto base = std::filesystem::absolute(std::filesystem::temp_directory_path());
        do {
            path = base / text("fif-guard-", std::random_device()());
        } while (!std::filesystem::create_directory(path));
        std::filesystem::permissions(path, std::filesystem::perms::owner_all);
        if (!(std::ofstream(path / intact_file) << "yes" << std::flush)) {
            const std::error_code reason(errno, std::generic_category());
            std::filesystem::remove_all(path);
            throw std::system_error(reason, text("cannot write to the temporary folder ", base));
        }
    }
    RunFolder(RunFolder&&) = delete;
    ~RunFolder() {
        std::error_code ignored;
        std::filesystem::remove_all(path, ignored);
    }

    /// The lines that the layer could not print itself, since the last call.
    std::string new_messages() {
        const std::string all = text(std::ifstream(path / messages_file).rdbuf());
        return all.substr(std::min(std::exchange(read_bytes_, all.size()), all.size()));
    }

    /// That of all instances together.
    Tally tally() {
        Tally total;
        std::error_code ignored;  // A folder that is gone is not intact.
        for (const auto& entry : std::filesystem::directory_iterator(path, ignored)) {
            if (!entry.path().filename().string().starts_with(tally_prefix)) continue;
            std::ifstream file(entry.path(), std::ios::binary);
            const std::optional<Tally> one = read_tally(file);
            has_broken_tally_ |= !one;
            total += one.value_or(Tally{});
        }
        return total;
    }

    /// Whether the last `tally` held all that the layers had to tell.
    bool is_intact() const {
        std::error_code ignored;
        return !has_broken_tally_ && std::filesystem::exists(path / intact_file, ignored);
    }

    std::filesystem::path path;

private:
    std::size_t read_bytes_ = 0;
    bool has_broken_tally_ = false;
};

}  // namespace fif::guard
