// Puts what the watch finds into words. Bytes are counted in the memory.
#pragma once

#include "core/text.hpp"
#include "core/watch/watched_batch.hpp"

namespace fif::guard {

inline std::string describe_bytes(const Buffer& buffer, Range bytes) {
    bytes = bytes.within(buffer.in_memory());
    return text("bytes ", bytes.begin - buffer.memory_offset, " to ",
                bytes.end - 1 - buffer.memory_offset);
}

inline std::string describe_moment(const Moment& moment) {
    const bool submits = std::string_view(moment.call).starts_with("vkQueueSubmit");
    return text(moment.call, submits ? " (submit " : " (after submit ", moment.submits, ")");
}

/// One of the two causes below has to follow.
inline std::string describe_race(const MemoryUse& use, const Buffer& buffer, const Race& race) {
    Range read = race.changed;
    for (const std::uint64_t byte : {race.changed.begin, race.changed.end - 1}) {
        const Range certain = use.certain.run_at(byte);
        read = read.joined(certain.empty() ? use.possible.run_at(byte) : certain);
    }
    return text(
        "the host wrote to ", buffer.label, " while the GPU could ",
        race.certain ? "" : "probably ", "be reading it",       //
        "\n  changed: ", describe_bytes(buffer, race.changed),  //
        "\n  written: between ", describe_moment(race.after), " and ",
        describe_moment(race.before),  //
        "\n  read by: ", use.batch->name, ", ", describe_bytes(buffer, read),
        race.certain
            ? ""
            : "\n  probable: the GPU chooses at run time which of those bytes it reads, and the "
              "host repeatedly overwrites the same bytes before the submit is complete");
}

/// `wait` is such as `wait for fence "frame 0"`.
inline std::string describe_early_write(const std::string& wait) {
    return text("\n  cause: the host wrote the bytes before it had waited for that submit",
                "\n  fix: before the write, ", wait);
}

inline std::string describe_shared_bytes(const WatchedBatch& next) {
    return text("\n  cause: frames share these bytes: submit ", next.submit,
                " reads them too, and both submits are in flight",
                "\n  fix: keep one copy of the data for each frame in flight, and let each frame "
                "use only its own");
}

inline std::string describe_missing_flush(const WatchedBatch& batch, const Buffer& buffer,
                                          Range bytes, bool certain) {
    return text(
        "the GPU ", certain ? "" : "probably ", "reads bytes of ", buffer.label,
        " that the host wrote and did not flush",  //
        "\n  unflushed: ", describe_bytes(buffer, bytes),
        ", in memory without HOST_COHERENT\n  read by: ", batch.name,
        "\n  fix: call vkFlushMappedMemoryRanges after the write, or use HOST_COHERENT memory");
}

}  // namespace fif::guard
