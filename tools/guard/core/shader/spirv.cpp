#include "core/shader/spirv.hpp"

#include <set>

namespace fif::guard::spirv {

std::string Instruction::string_at(std::size_t index) const {
    std::string string;
    for (std::size_t i = 0;; ++i) {
        const auto letter = static_cast<char>((*this)[index + i / 4] >> (i % 4 * 8));
        if (letter == 0) return string;
        string += letter;
    }
}

std::vector<Instruction> split_module(std::span<const Word> words) {
    constexpr std::size_t header_words = 5;
    if (words.size() < header_words || words[0] != MagicNumber) throw Unreadable("not SPIR-V");
    std::vector<Instruction> instructions;
    std::set<Word> debug_sets;
    for (words = words.subspan(header_words); !words.empty();) {
        const std::size_t length = words[0] >> 16;
        if (length == 0 || length > words.size()) throw Unreadable("an instruction is truncated");
        const Instruction in{words[0] & 0xFFFF, words.subspan(1, length - 1)};
        words = words.subspan(length);
        if (in.op == OpExtInstImport && in.string_at(1).starts_with("NonSemantic.")) {
            debug_sets.insert(in[0]);
        }
        if (in.op != OpExtInst || !debug_sets.contains(in[2])) instructions.push_back(in);
    }
    return instructions;
}

// From spirv.core.grammar.json in Khronos's SPIRV-Headers, and a test holds it to that file. A
// literal of varying length hides what follows it, where no instruction has a pointer.
std::uint16_t literal_operands(Word op) {
    // clang-format off
    switch (op) {
        case 5397: return 0x0001;
        case 247: case 256: case 257: return 0x0002;
        case 54: case 59: case 4181: case 4418: return 0x0004;
        case 8: return 0x0006;
        case 12: case 68: case 123: case 264: case 265: case 266: case 267: case 268: case 269:
        case 270: case 271: case 342: case 349: case 350: case 351: case 352: case 353: case 354:
        case 355: case 356: case 357: case 358: case 359: case 360: case 361: case 362: case 363:
        case 364: case 4433: case 5000: case 5001: case 5002: case 5003: case 5004: case 5005:
        case 5006: case 5007: case 5366: case 6401: case 6402: case 6403: case 6404: case 6405:
        case 6406: case 6407: case 6408: return 0x0008;
        case 4425: case 4450: case 4451: case 4452: return 0x0010;
        case 323: return 0x001C;
        case 4453: case 4454: case 4455: case 4459: return 0x0020;
        case 5398: return 0x0040;
        case 5289: return 0x1000;
        case 5292: return 0x8000;
        case 4434: return 0xFE00;
        case 4545: case 5283: return 0xFFC0;
        case 89: case 90: case 93: case 94: case 96: case 97: case 307: case 308: case 311:
        case 312: case 314: case 315: case 4457: case 5359: case 5367: return 0xFFE0;
        case 79: case 82: case 87: case 88: case 91: case 92: case 95: case 98: case 305: case 306:
        case 309: case 310: case 313: case 320: case 4164: case 4458: case 5302: case 5360:
        return 0xFFF0;
        case 61: case 64: case 81: case 99: case 250: case 4165: case 5303: case 5368:
        return 0xFFF8;
        case 3: return 0xFFFB;
        case 62: case 63: case 246: case 251: return 0xFFFC;
        case 5: case 6: case 7: case 11: case 4182: case 5103: case 5104: return 0xFFFE;
        case 2: case 4: case 10: case 330: return 0xFFFF;
        default: return 0;
    }
    // clang-format on
}

}  // namespace fif::guard::spirv
