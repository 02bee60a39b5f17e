#include "core/reads/host_reads.hpp"

#include <utility>

#include "core/text.hpp"

namespace fif::guard {
namespace {

// Of a write with gaps, the first parts are enough to show a mistake.
constexpr std::size_t max_runs = 256;
constexpr std::size_t max_spare_shadows = 4;
constexpr const char* too_large = "large mappings, or from too many mappings (see --read-limit)";

bool is_in_flight(Hold hold) {
    return hold != no_hold && hold < lacks_barrier;
}

// A shadow is compared whole at each submit and wait, and uncached memory is far slower to read.
std::uint64_t cost_of(const Memory& memory) {
    constexpr std::uint64_t least_cost = 256 << 10;
    return std::max(memory.mapped.end * (memory.cached ? 1 : 16), least_cost);
}

// Poison hides from the guard which bytes the host writes over it, and the host may compute with
// it. So memory that the GPU can read gets none, and relies on the trap.
Shadow::Content content_for(Hold hold, const Memory& memory) {
    if (hold != no_hold && !memory.gpu_may_read) return Shadow::Content::poison;
    return is_in_flight(hold) ? Shadow::Content::zeros : Shadow::Content::real;
}

// A system call fails on a protected page. So a page of `held` stays open if it has free bytes of
// another buffer. Those of the same buffer count only if `held` has other pages to protect.
bool stays_open(std::uint64_t page, Range held, const Memory& memory, const Holds& holds) {
    const Range bytes = bytes_of_page(page);
    for (auto next = memory.bound.lower_bound({bytes.end, 0}); next != memory.bound.begin();) {
        --next;
        const Range buffer{next->first, next->second};
        if (!buffer.overlaps(bytes)) break;
        const bool counts = !buffer.overlaps(held) || held.size() >= 2 * page_bytes;
        if (counts && !holds.covers(buffer.within(bytes))) return true;
    }
    return false;
}

// For bytes that the host has, or may have, written itself.
Hold after_host_write(Hold hold) {
    return is_in_flight(hold) ? hold : no_hold;
}

std::string describe_hold(Hold hold) {
    if (hold == lacks_barrier) {
        return "with no barrier to the host after the GPU's write\n"
               "  fix: a wait does not make the write visible to the host. After the write, record "
               "a barrier to the HOST stage with HOST_READ access";
    }
    if (hold == lacks_invalidate) {
        return "without invalidating it\n  fix: call vkInvalidateMappedMemoryRanges after the "
               "wait, or use HOST_COHERENT memory";
    }
    return text("before it had waited for submit ", hold, ", which writes it\n  fix: wait for ",
                "that submit before the read, or read the slice of a frame that you have already "
                "waited for");
}

}  // namespace

HostReads::HostReads(Completion& completion, Report& report, const Settings& settings,
                     std::mutex& mutex)
    : completion_(completion), report_(report), settings_(settings), mutex_(mutex) {
    completion.on_finish = [this, others = completion.on_finish](Point point) {
        has_news_ = true;
        if (others) others(point);
    };
}

void HostReads::end_thread() {
    is_ending_ = true;
    if (poll_watcher_.joinable()) poll_watcher_.join();
}

void HostReads::map(const std::shared_ptr<Memory>& memory) {
    if (!settings_.strict || stopped_ || memory->gpu_may_write == false) return;
    std::uint64_t cost = cost_of(*memory);
    for (const auto& [other, results] : results_) cost += results.shadow ? cost_of(*other) : 0;
    const std::uint64_t limit_bytes = settings_.read_limit_mib << 20;
    Results& results = results_[memory];
    results.why_no_shadow = too_large;
    if (memory->mapped.end <= 4 * limit_bytes && cost <= 16 * limit_bytes) {
        results.shadow = take_shadow(*memory);
        results.why_no_shadow =
            "a mapping, since the guard could not allocate memory or start a thread";
    }
    if (results.shadow) {
        results.shadow->attach(*memory);
        results.holds.for_each([&](Range bytes, Hold hold) {
            results.shadow->load(bytes, content_for(hold, *memory));
        });
        memory->program_data = results.shadow->pages.for_program + memory->mapped.begin;
    }
    set_traps(*memory, results);
}

// Null if the system refuses.
std::unique_ptr<Shadow> HostReads::take_shadow(const Memory& memory) try {
    if (!poll_watcher_.joinable()) poll_watcher_ = std::thread([this] { watch_for_polling(); });
    const auto spare = std::find_if(spare_shadows_.begin(), spare_shadows_.end(),
                                    [&](const auto& each) { return each->fits(memory); });
    if (spare == spare_shadows_.end()) return std::make_unique<Shadow>(memory);
    std::unique_ptr<Shadow> shadow = std::move(*spare);
    spare_shadows_.erase(spare);
    return shadow;
} catch (const std::exception&) {
    return nullptr;
}

void HostReads::unmap(const std::shared_ptr<Memory>& memory, bool is_freed) {
    const auto found = results_.find(memory);
    if (found == results_.end()) return;
    Results& results = found->second;
    check_read(results, true);
    if (results.shadow) {
        drop_opened_holds(results);
        results.shadow->pages.forbid({});
        spare_shadows_.push_front(std::move(results.shadow));
        if (spare_shadows_.size() > max_spare_shadows) spare_shadows_.pop_back();
    }
    results.trapped.clear();
    results.hold_of_read = no_hold;
    if (is_freed || results.holds.empty()) results_.erase(found);
}

void HostReads::add(Point point, std::uint64_t submit, std::vector<ResultStep> steps) {
    if (!settings_.strict || stopped_ || steps.empty()) return;
    for (const ResultStep& step : steps) {
        if (step.kind == ResultStep::barrier) continue;
        Results& results = results_[step.buffer->memory];
        check_read(results, false);
        results.buffers[step.buffer->memory_offset] = step.buffer;
        if (step.kind == ResultStep::possible_write) continue;
        const auto& [extent, stride, width] = step.bytes;
        const bool is_solid = stride <= width;
        for (std::uint64_t i = 0; i < (is_solid ? 1 : max_runs); ++i) {
            const Range element =
                is_solid ? extent : Range::sized(extent.begin + i * stride, width);
            results.holds.change(element.within(extent), [&](Hold) { return submit; });
        }
    }
    pending_.push_back({point, submit, std::move(steps)});
}

// A step of a batch that is known complete.
void HostReads::apply(const ResultStep& step, Hold submit, const Memory& memory, Results& results) {
    const Hold visible = memory.coherent ? no_hold : lacks_invalidate;
    const Hold written = trusts_barriers_ ? visible : lacks_barrier;
    const Range bytes = step.buffer ? step.bytes.extent : Range{0, memory.size};
    if (step.kind == ResultStep::barrier) results.holds.replace(bytes, lacks_barrier, visible);
    if (step.kind == ResultStep::write) results.holds.replace(bytes, submit, written);
    if (step.kind != ResultStep::possible_write || !results.shadow) return;

    const std::vector<Range> runs = results.shadow->unseen(bytes);  // These, it did write.
    for (const Range run : std::span(runs).first(std::min(runs.size(), max_runs))) {
        results.holds.replace(run, no_hold, written);
    }
}

void HostReads::invalidate(const std::shared_ptr<Memory>& memory, Range range) {
    if (!results_.contains(memory)) return;
    check_read(results_[memory], false);
    results_[memory].holds.replace(range.within(memory->mapped), lacks_invalidate, no_hold);
    has_news_ = true;
}

// The buffer may share a protected page, or let the GPU read where there is poison.
void HostReads::bind(const Buffer& buffer) {
    const auto found = results_.find(buffer.memory);
    if (found == results_.end() || !found->second.shadow) return;
    Results& results = found->second;
    drop_opened_holds(results);
    results.holds.for_each([&](Range bytes, Hold hold) {
        if (is_in_flight(hold)) return;
        results.shadow->show(bytes.within(buffer.in_memory()), content_for(hold, *buffer.memory));
    });
    set_traps(*buffer.memory, results);
}

void HostReads::release(const Buffer& buffer) {
    const auto found = results_.find(buffer.memory);
    if (found == results_.end() || !buffer.gpu_has_written) return;
    check_read(found->second, true);
    found->second.holds.change(buffer.in_memory(), [](Hold) { return no_hold; });
    drop_opened_holds(found->second);
    found->second.buffers.erase(buffer.memory_offset);
    show(*buffer.memory, found->second);
    set_traps(*buffer.memory, found->second);
}

void HostReads::push() {
    for (const auto& [memory, results] : results_) push(memory);
}

void HostReads::push_used() {
    for (const auto& [memory, results] : results_) {
        if (stopped_ || !memory->uses.empty()) push(memory);
    }
}

void HostReads::push(const std::shared_ptr<Memory>& memory) {
    const auto found = results_.find(memory);
    if (found == results_.end() || !found->second.shadow) return;
    Results& results = found->second;
    check_read(results, false);
    for (const Range written : results.shadow->push(!memory->gpu_may_read)) {
        results.holds.change(written, after_host_write);
    }
}

void HostReads::update() {
    if (results_.empty() && pending_.empty()) return;
    last_update_ = std::chrono::steady_clock::now();
    for (auto& [memory, results] : results_) drop_opened_holds(results);
    pending_.remove_if([&](const Pending& batch) {
        if (stopped_ || !completion_.is_finished(batch.point)) return stopped_;
        for (const ResultStep& step : batch.steps) {
            for (auto& [memory, results] : results_) {
                if (step.buffer && step.buffer->memory != memory) continue;
                apply(step, batch.submit, *memory, results);
            }
        }
        return true;
    });
    for (auto& [memory, results] : results_) {
        check_read(results, false);
        if (has_news_ || stopped_ || !memory->uses.empty()) show(*memory, results);
        set_traps(*memory, results);
    }
    has_news_ = false;
}

void HostReads::show(const Memory& memory, Results& results) {
    if (!results.shadow) return;
    results.holds.for_each([&](Range bytes, Hold hold) {
        if (!is_in_flight(hold)) results.shadow->show(bytes, content_for(hold, memory));
    });
}

// The host may have written there the very value that was shown, and may then read it.
void HostReads::drop_opened_holds(Results& results) {
    if (!results.shadow) return;
    check_read(results, false);
    const Range opened = results.shadow->pages.opened();
    results.holds.change(opened, after_host_write);
    has_news_ |= !opened.empty();
}

void HostReads::set_traps(const Memory& memory, Results& results) {
    if (!results.shadow) {
        if (!memory.data || results.buffers.empty() || stopped_) return;
        return report_.not_watched(text("the host's reads from ", results.why_no_shadow));
    }
    std::vector<Range> trapped;
    results.is_all_trapped = can_trap_ && !results.is_reported;
    results.holds.for_each([&](Range bytes, Hold hold) {
        const Range held = bytes.within(memory.mapped);
        if (hold == no_hold || held.empty() || !can_trap_ || results.is_reported) return;
        Range pages = pages_of(held);
        if (stays_open(pages.begin, held, memory, results.holds)) ++pages.begin;
        if (stays_open(pages.end - 1, held, memory, results.holds)) --pages.end;
        const Range closed = held.within({pages.begin * page_bytes, pages.end * page_bytes});
        if (!closed.empty()) trapped.push_back(closed);
        if (closed == held) return;
        results.is_all_trapped = false;
        report_.not_watched("early reads of GPU results that share a memory page with other data");
    });
    if (can_trap_ && trapped != results.trapped) {
        if (!protects_pages) return give_up_traps("reads are trapped only on x86-64 Linux");
        if (!settings_.stacks) return give_up_traps("--no-stacks is set");
        if (const std::string reason = why_no_trap(); !reason.empty()) return give_up_traps(reason);
        report_.count([](Tally& tally) { tally.page_traps = 1; });
    }
    results.trapped = trapped;
    if (results.shadow->pages.forbid(std::move(trapped))) return;
    const std::string reason = why_no_trap();
    give_up_traps(reason.empty() ? "a memory page could not be protected" : reason);
}

void HostReads::give_up_traps(const std::string& reason) {
    can_trap_ = false;
    report_.not_watched("early reads of GPU results, since " + reason);
    for (auto& [memory, results] : results_) {
        if (results.shadow) results.shadow->pages.forbid({});
        results.is_all_trapped = false;
    }
}

// A read in flight is held back until the submit is over, since the program may be polling.
void HostReads::check_read(Results& results, bool is_last_chance) {
    const auto read = results.shadow ? results.shadow->pages.first_read() : std::nullopt;
    if (!read || results.is_reported || stopped_) return;
    const Hold now = results.holds.at(read->offset);
    const Hold hold = results.hold_of_read = results.hold_of_read ? results.hold_of_read : now;
    if (is_in_flight(hold) && read->is_polled) return stop("the host polled mapped memory");
    if (hold == no_hold || (is_in_flight(hold) && hold == now && !is_last_chance)) return;

    results.is_reported = true;
    const auto owner = results.buffers.upper_bound(read->offset);
    if (owner == results.buffers.begin()) return;
    const Buffer& buffer = *std::prev(owner)->second;
    report_.finding(
        "read-too-early", buffer.label,
        text("the host read byte ", read->offset - buffer.memory_offset, " of ", buffer.label, " ",
             describe_hold(hold), "\n  read here:", describe_stack(read->stack)));
}

void HostReads::report_open_reads() {
    for (auto& [memory, results] : results_) check_read(results, true);
}

void HostReads::stop(const std::string& reason) {
    if (!settings_.strict || std::exchange(stopped_, true)) return;
    report_.not_watched("the host's reads after " + reason);
    for (auto& [memory, results] : results_) results.holds = {};
}

// A program that polls mapped memory makes no call, so it would wait for a held result for ever.
void HostReads::watch_for_polling() {
    using namespace std::chrono;
    block_signals();  // They are meant for the program's own threads.
    for (; !is_ending_; std::this_thread::sleep_for(2ms)) {
        const std::lock_guard lock(mutex_);
        const bool is_idle = steady_clock::now() - last_update_ > settings_.fence_grace;
        for (auto& [memory, results] : results_) {
            check_read(results, false);
            if (!results.shadow) continue;
            const bool may_be_polled = is_idle && !pending_.empty();
            if (!may_be_polled && !stopped_) continue;
            // Where the trap works, it shows the polling.
            if (!results.is_all_trapped || !results.shadow->pages.opened().empty()) {
                results.holds.change({0, memory->size},
                                     [](Hold hold) { return is_in_flight(hold) ? no_hold : hold; });
            }
            drop_opened_holds(results);
            show(*memory, results);
            set_traps(*memory, results);
        }
        if (stopped_) push();
    }
}

}  // namespace fif::guard
