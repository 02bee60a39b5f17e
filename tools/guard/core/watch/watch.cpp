// The watch's events: batches start and finish, and memory is mapped, flushed and unmapped.
#include "core/watch/watch.hpp"

#include <utility>

#include "core/text.hpp"

namespace fif::guard {
namespace {

// Adds the pages that hold what a batch reads of the bytes `bounds`.
void add_read_pages(const MemoryUse& use, Range bounds, PageRuns& runs) {
    for (const ByteSet* bytes : {&use.certain, &use.possible}) {
        for (const Pattern& pattern : bytes->patterns()) {
            runs.push_back({use.memory.get(), pages_of(pattern.extent.within(bounds))});
        }
    }
}

}  // namespace

Watch::Watch(Completion& completion, Report& report, const Settings& settings,
             DescribeWait describe)
    : completion_(completion),
      report_(report),
      describe_(std::move(describe)),
      limit_bytes_(settings.read_limit_mib << 20),
      tracer_(report, settings.stacks) {
    completion.on_start = [this](Point point) {
        if (batches_.contains(point)) start(batches_.at(point));
    };
    completion.on_finish = [this](Point point) {
        if (batches_.contains(point)) finish(point);
    };
}

std::uint64_t Watch::count_submit() {
    allowance_ = Allowance(limit_bytes_);
    report_.count([](Tally& tally) { ++tally.submits; });
    return ++now_.submits;
}

void Watch::add(Id queue, std::string name, BatchAccesses&& accesses, bool starts_now, Id kind) {
    if (stopped_ || accesses.empty()) return;
    if (batches_.size() >= max_batches) drop_oldest_batch();
    WatchedBatch& batch = batches_[completion_.next_point(queue)];
    batch = {.name = std::move(name), .submit = now_.submits, .kind = kind};
    for (auto& [memory, each] : accesses) {
        each.seal();
        memory->uses.push_back(&batch.uses.emplace_back(MemoryUse{std::move(each), &batch}));
    }
    ++now_.tick;
    for (const MemoryUse& use : batch.uses) compare_before_overwrite(use);
    batch.may_have_begun = !starts_now;
}

void Watch::drop_oldest_batch() {
    report_.not_watched(text("the oldest submits until they complete, since more than ",
                             max_batches, " are in flight"));
    const auto oldest = std::min_element(batches_.begin(), batches_.end(), [](auto& a, auto& b) {
        return a.second.submit < b.second.submit;
    });
    // Its writes may be still to come, and would then be taken for the host's.
    for (const MemoryUse& use : oldest->second.uses) {
        Range& untracked = use.memory->untracked_writes;
        for (const Pattern& each : use.written.patterns()) {
            untracked = untracked.joined(each.extent);
        }
    }
    finish(oldest->first);
}

bool Watch::read_ahead(const Buffer& buffer, std::uint64_t offset, std::span<std::byte> out) {
    if (stopped_ || !buffer.memory || buffer.memory->mapped_at == 0) return false;
    const Range bytes = Range::sized(offset, out.size()).moved(buffer.memory_offset);
    if (bytes.within(buffer.in_memory()) != bytes) return false;
    if (bytes.size() > allowance_.read_ahead_bytes) return false;
    for (const MemoryUse* use : buffer.memory->uses) {
        if (use->written.may_overlap(bytes)) return false;
    }
    allowance_.read_ahead_bytes -= bytes.size();
    return buffer.memory->read(bytes.begin, out);
}

void Watch::start(WatchedBatch& batch) {
    ++now_.tick;
    PageRuns wanted;
    for (const MemoryUse& use : batch.uses) add_read_pages(use, use.memory->mapped, wanted);
    wanted = merged(std::move(wanted));
    batch.pages = sampler_.choose(wanted);
    batch.sampled = page_count(batch.pages) < page_count(wanted);
    if (batch.sampled) note_sampling();

    for (const MemoryUse& use : batch.uses) note_what_is_unseen(use, batch.pages);
    compare(batch.pages);
    for (const auto& [memory, pages] : batch.pages) {
        for_each_in(memory->pages, pages, [&](auto& page) { page.second.wanted_at = now_.tick; });
    }
    batch.started = now_;
    batch.may_have_begun = true;
    for (MemoryUse& use : batch.uses) {
        if (batch.sampled) use.memory->sampled_at = now_.tick;
        PageRuns read;  // Mapped or not.
        add_read_pages(use, {0, unbounded}, read);
        for (const PageRun& run : merged(std::move(read))) {
            for_each_in(use.memory->histories, run.pages,
                        [&](auto& page) { take_up_writes(use, page.first, page.second); });
        }
        report_shared_bytes(use);
    }
    count(batch, batch.sampled ? double(page_count(batch.pages)) / double(page_count(wanted)) : 1);
    update_tracer();
}

void Watch::finish(Point point) {
    ++now_.tick;
    WatchedBatch& batch = batches_.at(point);
    compare(batch.pages);
    for (MemoryUse& use : batch.uses) {
        report_early_writes(point, use);
        Memory& memory = *use.memory;
        for (const Pattern& written : use.written.patterns()) {
            for_each_in(memory.histories, pages_of(written.extent),
                        [&](auto& page) { page.second.forget(use.written.mask(page.first)); });
            for_each_in(memory.pages, pages_of(written.extent), [&](auto& entry) {
                auto& [number, page] = entry;
                if (page.compared.tick < now_.tick) page.stale |= use.written.mask(number);
            });
        }
        // Bytes that an older batch on another queue may read can have been meant for this one.
        auto older = memory.uses.begin();
        for (; *older != &use; ++older) {
            for (auto& [number, bytes] : (*older)->first_to_read) bytes -= use.reads(number);
        }
        memory.uses.erase(older);
    }
    if (batch.sampled) drop_samples(batch);
    if (batch.counted) report_.count([](Tally& tally) { --tally.in_flight; });
    batches_.erase(point);
    update_tracer();
}

// A sample that stayed quiet is not kept, or a large table would be copied whole in time. Only a
// missing flush needs a copy from before the submit.
void Watch::drop_samples(const WatchedBatch& batch) {
    for (const auto& [memory, pages] : batch.pages) {
        for (std::uint64_t number = pages.begin; memory->coherent && number < pages.end; ++number) {
            const auto page = memory->pages.find(number);
            if (page == memory->pages.end() || memory->histories.contains(number) ||
                page->second.wanted_at != batch.started.value_or(Moment{}).tick) {
                continue;
            }
            memory->pages.erase(page);
            memory->current_pages.erase(number);
            --page_count_;
        }
    }
}

// The host feeds the GPU only through memory that it maps.
void Watch::count(WatchedBatch& batch, double share_watched) {
    Tally more;
    for (const MemoryUse& use : batch.uses) {
        if (use.memory->mapped_at == 0) continue;
        more.result_bytes += use.written.size();
        for (const auto& buffer : use.read_buffers) {
            more.buffers += std::exchange(buffer->counted, true) ? 0 : 1;
        }
        more.bytes += use.certain.size() + use.possible.size();
        more.possible_bytes += use.possible.size();
    }
    if (more.bytes == 0) return report_.count([&](Tally& tally) { tally += more; });
    const auto watched = [&](std::uint64_t bytes) {
        return static_cast<std::uint64_t>(static_cast<double>(bytes) * share_watched);
    };
    more.passed_over_bytes = more.bytes - watched(more.bytes);
    more.bytes = watched(more.bytes);
    more.possible_bytes = watched(more.possible_bytes);
    more.watched_submits = std::exchange(last_counted_submit_, batch.submit) != batch.submit;
    more.in_flight = 1;
    batch.counted = true;
    report_.count([&](Tally& tally) { tally += more; });
}

void Watch::note_sampling() {
    report_.not_watched(text("some bytes of submits that read or map more than ",
                             limit_bytes_ >> 20,
                             " MiB, since only a changing sample is checked (see --read-limit)"));
}

// The host can only write while the memory is mapped. So memory that is mapped just for a write
// is copied here, and compared in `unmap`.
void Watch::map(Memory& memory, Range range, void* data) {
    memory.mapped = range.within({0, memory.size});
    memory.program_data = memory.data = static_cast<std::byte*>(data);
    memory.mapped_at = ++now_.tick;

    PageRuns wanted;
    for (const MemoryUse* use : memory.uses) {
        if (use->batch->started) add_read_pages(*use, memory.mapped, wanted);
    }
    wanted = merged(std::move(wanted));
    const PageRuns chosen = sampler_.choose(wanted, allowance_.pages_in_flight);
    if (page_count(chosen) < page_count(wanted)) note_sampling();
    compare(chosen);
    for (const MemoryUse* use : memory.uses) {
        PageRuns& pages = use->batch->pages;
        pages.insert(pages.end(), chosen.begin(), chosen.end());
        pages = merged(std::move(pages));
    }

    // The rest matters to later work. Of a large mapping, that is what changed before.
    const Range pages = pages_of(memory.mapped);
    PageRuns rest{{&memory, pages}};
    if (memory.mapped.size() > limit_bytes_ && allowance_.other_pages > 0) {
        rest.clear();
        for_each_in(memory.histories, pages, [&](const auto& page) {
            rest.push_back({&memory, Range::sized(page.first, 1)});
        });
    }
    compare(sampler_.choose(merged(std::move(rest)), allowance_.other_pages));
    if (memory.current_pages.size() < pages.size()) memory.partly_copied_at = now_.tick;
}

void Watch::compare_range(Memory& memory, Range range) {
    ++now_.tick;
    const Range pages = pages_of(range.within(memory.mapped));
    compare(sampler_.choose(merged({{&memory, pages}}), allowance_.other_pages));
}

void Watch::accept_invalidate(Memory& memory, Range range) {
    range = range.within(memory.mapped);
    for_each_in(memory.pages, pages_of(range),
                [&](auto& page) { page.second.stale |= Mask(in_page(range, page.first)); });
    compare_range(memory, range);
}

// What was written to these bytes so far is not held against a later flush, or a later owner.
void Watch::clear_history(Memory& memory, Range range, void (History::*clear)(const Mask&)) {
    compare_range(memory, range);
    for_each_in(memory.histories, pages_of(range),
                [&](auto& page) { (page.second.*clear)(Mask(in_page(range, page.first))); });
    for_each_in(memory.pages, pages_of(range.within(memory.mapped)), [&](auto& page) {
        page.second.flushed_since = page.second.compared.tick < now_.tick;
    });
}

void Watch::flush(Memory& memory, Range range) {
    clear_history(memory, range.within(memory.mapped), &History::flush);
}

void Watch::reuse(Memory& memory, Range range) {
    clear_history(memory, range, &History::forget);
}

void Watch::unmap(Memory& memory) {
    ++now_.tick;
    for (const std::uint64_t number : memory.current_pages) compare(memory, number);
    memory.mapped = {};
    memory.program_data = memory.data = nullptr;
    memory.current_pages.clear();
    update_tracer();
}

void Watch::free(Memory& memory) {
    memory.current_pages.clear();  // So that nothing is read: lent memory may be gone already.
    unmap(memory);
    page_count_ -= memory.pages.size();
    memory.pages.clear();
    memory.histories.clear();
}

void Watch::finish_all() {
    while (!batches_.empty()) finish(batches_.begin()->first);
    tracer_.end();
}

void Watch::report_open_races() {
    for (auto& [point, batch] : batches_) {
        for (MemoryUse& use : batch.uses) report_early_writes(point, use);
    }
    tracer_.end();
}

void Watch::stop(const std::string& reason) {
    report_.not_watched("any write after " + reason);
    stopped_ = true;
    finish_all();
}

}  // namespace fif::guard
