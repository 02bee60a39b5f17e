#include "core/stack/write_tracer.hpp"

#include <utility>

#include "core/stack/trap.hpp"
#include "core/text.hpp"

namespace fif::guard {
namespace {

// A race that does not come back must not keep a trap set for the rest of the run.
constexpr int max_attempts = 3;
constexpr std::uint64_t submits_for_each_attempt = 64;

}  // namespace

void WriteTracer::trace(std::shared_ptr<Buffer> buffer, Range bytes, const Moment& now) {
    if (!enabled_ || buffer_ || attempts_[buffer->label] >= max_attempts) return;
    if (const std::string reason = why_no_trap(); !reason.empty()) return give_up(reason);
    ++attempts_[buffer->label];
    buffer_ = std::move(buffer);
    bytes_ = bytes;
    last_submit_ = now.submits + submits_for_each_attempt;
}

void WriteTracer::update(const Moment& now, const IsForbidden& is_forbidden) {
    collect();
    if (!buffer_) return;
    if (buffer_->destroyed || now.submits > last_submit_) return buffer_.reset();

    const Memory& memory = *buffer_->memory;
    const Range mapped = bytes_.within(memory.mapped);
    if (mapped.empty() || !is_forbidden(memory, bytes_)) return;
    if (const std::string reason = why_no_trap(); !reason.empty()) return give_up(reason);
    if (protects_pages) report_.count([](Tally& tally) { tally.page_traps = 1; });
    has_trap_ = set_trap(
        {memory.program_data + (mapped.begin - memory.mapped.begin), std::size_t(mapped.size())});
    if (!has_trap_) report_.note("a trap for the write to " + buffer_->label + " could not be set");
}

void WriteTracer::give_up(const std::string& reason) {
    enabled_ = false;
    buffer_.reset();
    report_.note("no stack for the write, since " + reason +
                 ". In a debugger, set a watchpoint on those bytes");
}

void WriteTracer::end() {
    collect();
    buffer_.reset();
}

void WriteTracer::collect() {
    if (!std::exchange(has_trap_, false)) return;
    const Stack stack = remove_trap();
    if (stack.empty()) return;
    report_.note(text("the next racing write to ", buffer_->label,
                      " was made here:", describe_stack(stack)));
    attempts_[buffer_->label] = max_attempts;
    buffer_.reset();
}

}  // namespace fif::guard
