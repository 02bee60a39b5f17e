// The watch's reasoning: what a changed byte proves, and against which batch.
#include <utility>

#include "core/watch/findings.hpp"
#include "core/watch/watch.hpp"

namespace fif::guard {
namespace {

constexpr const char* unseen_flushes = "some flushes in a large mapping (see --read-limit)";
constexpr const char* unseen_writes =
    "the host's writes to mapped bytes that the GPU may also be writing";

// Whether every element has changed. Whichever one is read, that is a race.
bool is_overwritten(const Pattern& array, const std::map<std::uint64_t, Mask>& changed) {
    const auto has_changed = [&](Range element) {
        bool any = false;
        for_each_in(changed, pages_of(element), [&](const auto& page) {
            any = any || (page.second & Mask(in_page(element, page.first))).any();
        });
        return any;
    };
    const auto& [extent, stride, width] = array;
    Range element = Range::sized(extent.begin, width);
    // The last bytes of a range may be too few for an element.
    while (element.end <= extent.end && has_changed(element)) element = element.moved(stride);
    return element.begin > extent.begin && element.end > extent.end;
}

}  // namespace

void Watch::compare(const PageRuns& runs) {
    for (const auto& [memory, pages] : runs) {
        const Range mapped = pages.within(pages_of(memory->mapped));
        for (std::uint64_t number = mapped.begin; number < mapped.end; ++number) {
            compare(*memory, number);
        }
    }
}

void Watch::compare(Memory& memory, std::uint64_t number) {
    if (stopped_) return;
    if (page_count_ == max_pages && !memory.pages.contains(number)) {
        return report_.not_watched(
            text("mapped memory past the first ", max_pages * page_bytes >> 20, " MiB"));
    }
    const auto [entry, is_new] = memory.pages.try_emplace(number);
    page_count_ += is_new ? 1 : 0;
    const Moment since = entry->second.compared;
    if (since.tick == now_.tick) return;

    Mask changed = memory.refresh(number, now_);
    if (changed.any()) {
        const Range untracked = in_page(memory.untracked_writes, number);
        if (!untracked.empty()) changed -= Mask(untracked);
        for (const MemoryUse* use : memory.uses) {
            if (use->written.empty() || !use->batch->may_have_begun) continue;
            changed -= use->written.mask(number);
        }
    }
    const bool may_be_flushed = std::exchange(entry->second.flushed_since, false);
    if (changed.any()) {
        find_races(memory, number, changed, since);
        if (!memory.coherent && !may_be_flushed) memory.histories[number].unflushed |= changed;
        if (!memory.coherent && may_be_flushed) report_.not_watched(unseen_flushes);
    } else if (const auto found = memory.histories.find(number); found != memory.histories.end()) {
        constexpr unsigned comparisons_to_forget = 64;
        History& history = found->second;
        if (++history.quiet_comparisons >= comparisons_to_forget && !history.unflushed.any()) {
            memory.histories.erase(found);
        }
    }
}

// A change under a certain read is a race at once. Under a possible read it has to recur. The host
// changes some bytes, submits work that may read them, and replaces them before that work is known
// complete: either that is the race, or the first write was not meant to be read. A correct ring
// does this only when it starts, so the same bytes have to be replaced three times running.
//
// An example: a shader picks from bytes 0 to 7 of a page, and each frame writes bytes 2 and 3 with
// no wait. A mask is drawn with an x for each byte that it has. `first_to_read` is that of the
// newest batch in flight as the write is found. The others are the page's, after this function.
//
//              changed   first_to_read  unread    replaced_once  replaced_twice  racing
//   write 1    ..xx....  (no batch)     ..xx....  ........       ........        ........
//   write 2    ..xx....  ..xx....       ..xx....  ..xx....       ........        ........
//   write 3    ..xx....  ..xx....       ..xx....  ..xx....       ..xx....        ........
//   write 4    ..xx....  ..xx....       ..xx....  ..xx....       ..xx....        ..xx....
//
// Between two rows a batch starts, and `take_up_writes` moves `unread` to its `first_to_read`. In a
// correct ring, that batch is complete before the bytes change again. Then `replaced` is empty, and
// the count restarts. If the read were certain, write 2 would be racing already.
void Watch::find_races(Memory& memory, std::uint64_t number, const Mask& changed,
                       const Moment& since) {
    History& history = memory.histories[number];
    history.quiet_comparisons = 0;
    const std::uint64_t base = number * page_bytes;
    Mask unexplained = changed;
    Mask replaced;
    for (std::size_t left = memory.uses.size(); left > 0; --left) {  // The newest first.
        MemoryUse& use = *memory.uses[left - 1];
        if (!use.batch->started || use.batch->started->tick > since.tick) continue;
        if (!use.may_read(bytes_of_page(number))) continue;
        Mask racing = unexplained & use.certain.mask(number);
        const bool certain = racing.any();
        if (!use.arrays.empty()) use.changed[number] |= changed;
        if (!use.possible.empty() && (use.possible.mask(number) & changed).any()) {
            report_.not_watched(
                "single writes to a range from which the GPU chooses bytes at run time");
        }
        if (const auto fresh = use.first_to_read.find(number); fresh != use.first_to_read.end()) {
            replaced |= fresh->second & changed;
            if (!certain) racing = fresh->second & unexplained & history.replaced_twice;
            fresh->second -= changed;
        }
        use.for_each_owner(number, racing, [&](const auto& buffer, const Mask& bytes) {
            unexplained -= bytes;
            const Range first = bytes.first_run().moved(base);
            const Range run = use.certain.run_at(first.begin).within(bytes_of_page(number));
            Race& race = use.races[buffer];
            if (race.changed.empty() || (certain && !race.certain)) {
                race = {
                    {}, certain ? run.within(buffer->in_memory()) : first, since, now_, certain};
            }
            race.changed = race.changed.joined(bytes.extent().moved(base));
        });
    }
    if (since.tick < memory.sampled_at) {  // Work may have read these writes unnoticed.
        history.restart_count(changed);
        history.unread -= changed;
        return;
    }
    // For these, the last write was submitted and then left alone.
    history.restart_count(changed - history.unread - replaced);
    history.replaced_twice |= history.replaced_once & replaced;
    history.replaced_once |= replaced;
    history.unread |= changed;
}

// A batch starts, and so takes up what the host has written to a page.
void Watch::take_up_writes(MemoryUse& use, std::uint64_t number, History& history) {
    const Memory& memory = *use.memory;
    const Mask certain = use.certain.mask(number);
    const Mask fresh = (use.possible.mask(number) - certain) & history.unread;
    history.unread -= certain;
    history.unread -= fresh;
    if (fresh.any() && (memory.pages.at(number).compared.tick == now_.tick ||
                        !memory.mapped.overlaps(bytes_of_page(number)))) {
        use.first_to_read[number] = fresh;
    }
    if (memory.coherent) return;

    // For a possible read, new bytes have to go to the GPU twice with no flush between.
    Mask missing = history.unflushed & certain;
    const bool is_certain = missing.any();
    if (!is_certain) missing = history.unflushed_when_read & fresh;
    history.unflushed_when_read |= history.unflushed & fresh;
    use.for_each_owner(number, missing, [&](const auto& buffer, const Mask& bytes) {
        if (std::exchange(buffer->unflushed_at, now_.tick) == now_.tick) return;
        const Range extent = bytes.extent().moved(number * page_bytes);
        report_.finding("missing-flush", buffer->label,
                        describe_missing_flush(*use.batch, *buffer, extent, is_certain));
    });
}

// Once a batch may write bytes, a change in them proves nothing. So this is the last chance for the
// earlier batches that read them.
void Watch::compare_before_overwrite(const MemoryUse& writer) {
    for (const MemoryUse* reader : writer.memory->uses) {
        if (writer.written.empty() || !reader->batch->started) continue;
        for (const auto& [memory, pages] : reader->batch->pages) {
            if (memory != writer.memory.get()) continue;
            for (std::uint64_t number = pages.begin; number < pages.end; ++number) {
                if (!writer.written.may_overlap(bytes_of_page(number)) ||
                    !(writer.written.mask(number) & reader->reads(number)).any()) {
                    continue;
                }
                compare({{memory, Range::sized(number, 1)}});
                report_.not_watched(unseen_writes);
            }
        }
    }
}

void Watch::note_what_is_unseen(const MemoryUse& use, const PageRuns& runs) {
    const Memory& memory = *use.memory;
    if (!memory.coherent && !memory.data && memory.partly_copied_at != 0) {
        report_.not_watched(unseen_flushes);
    }
    std::vector<const MemoryUse*> writers;
    std::copy_if(memory.uses.begin(), memory.uses.end(), std::back_inserter(writers),
                 [](const MemoryUse* other) { return !other->written.empty(); });
    const auto is_before = [](auto& a, auto& b) { return std::less<>()(a.memory, b.memory); };
    const auto [first, last] =
        std::equal_range(runs.begin(), runs.end(), PageRun{use.memory.get()}, is_before);
    for (const PageRun& run : std::span(first, last)) {
        for (std::uint64_t number = run.pages.begin; number < run.pages.end; ++number) {
            if (!memory.coherent && !memory.current_pages.contains(number)) {
                report_.not_watched(unseen_flushes);
            }
            for (const MemoryUse* writer : writers) {
                if (writer->written.may_overlap(bytes_of_page(number)) &&
                    (writer->written.mask(number) & use.reads(number)).any()) {
                    report_.not_watched(unseen_writes);
                }
            }
        }
    }
}

// The cause of a race shows in what comes next. If more work reads the bytes before the program
// has waited, no place for the write is safe, and it needs copies. If the wait comes first, the
// write only has to move behind it.
void Watch::report_shared_bytes(const MemoryUse& next) {
    for (MemoryUse* use : next.memory->uses) {
        for (const auto& entry : std::map(use->races)) {
            const Range bytes = entry.second.forbidden;
            // If the same pass has run on other bytes since, there are copies, and the wait is
            // wrong.
            const auto has_own_copy = [&](const auto& other) {
                const WatchedBatch& batch = other.second;
                const auto reads_them = [&](const MemoryUse& each) {
                    return each.memory == next.memory && each.may_read(bytes);
                };
                return batch.kind != 0 && batch.kind == use->batch->kind &&
                       batch.submit > use->batch->submit &&
                       std::none_of(batch.uses.begin(), batch.uses.end(), reads_them);
            };
            if (next.may_read(bytes) &&
                std::none_of(batches_.begin(), batches_.end(), has_own_copy)) {
                report_race(*use, entry.first, describe_shared_bytes(*next.batch));
            }
        }
    }
}

void Watch::report_early_writes(Point point, MemoryUse& use) {
    const Moment started = use.batch->started.value_or(Moment{});
    for (const Pattern& array : use.arrays) {
        if (use.has_raced || !use.races.empty() || !is_overwritten(array, use.changed)) continue;
        const std::uint64_t number = array.extent.begin / page_bytes;
        const Mask first(in_page(Range::sized(array.extent.begin, array.width), number));
        use.for_each_owner(number, first, [&](const auto& buffer, const Mask& bytes) {
            const Range forbidden = bytes.extent().moved(number * page_bytes);
            use.races[buffer] = {array.extent, forbidden, started, now_};
        });
    }
    for (const auto& [buffer, race] : std::map(use.races)) {
        report_race(use, buffer, describe_early_write(describe_(completion_.wait_for(point))));
    }
}

void Watch::report_race(MemoryUse& use, const std::shared_ptr<Buffer>& buffer,
                        const std::string& cause) {
    const Race race = use.races.extract(buffer).mapped();
    use.has_raced = true;
    if (report_.finding("write-in-flight", buffer->label,
                        describe_race(use, *buffer, race) + cause)) {
        tracer_.trace(buffer, race.forbidden, now_);
    }
}

void Watch::update_tracer() {
    tracer_.update(now_, [](const Memory& memory, Range bytes) {
        const std::uint64_t number = bytes.begin / page_bytes;
        const Mask traced(in_page(bytes, number));
        Mask forbidden;
        for (const MemoryUse* use : memory.uses) {
            if ((use->written.mask(number) & traced).any()) return false;
            if (!use->batch->started) continue;
            forbidden |= use->certain.mask(number);
            forbidden |= value_or_empty(use->first_to_read, number);
        }
        return !(traced - forbidden).any();
    });
}

}  // namespace fif::guard
