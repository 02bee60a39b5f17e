#include <doctest/doctest.h>
#include <shaders/landscape.vert.h>
#include <shaders/landscape_sunlit.vert.h>
#include <shaders/landscape_waves.vert.h>
#include <shaders/lattice.vert.h>
#include <shaders/lattice_address.vert.h>
#include <shaders/lattice_instanced.vert.h>
#include <shaders/lattice_one_set.vert.h>
#include <shaders/lattice_push.vert.h>

#include <nlohmann/json.hpp>

#include "base/output_file.hpp"
#include "fif/landscape.hpp"
#include "fif/lattice.hpp"
#include "support/process.hpp"

namespace {

using Offsets = std::map<std::string, size_t>;

// The members of a block, as SPIRV-Cross reads them from the very code that the chapters load.
nlohmann::json members_of(fif::Spirv code, const std::string& block) {
    const Folder folder;
    fif::write_file(folder / "shader.spv",
                    {reinterpret_cast<const char*>(code.data()), code.size_bytes()});
    const auto shader =
        nlohmann::json::parse(run("spirv-cross " + folder / "shader.spv --reflect").expect(0).out);
    for (const auto& type : shader.at("types")) {
        if (type.at("name") == block) return type.at("members");
    }
    throw std::runtime_error("no block called " + block);
}

Offsets offsets_in(fif::Spirv code, const std::string& block) {
    Offsets offsets;
    for (const auto& member : members_of(code, block)) {
        offsets[member.at("name")] = member.at("offset");
        if (member.at("type") != "mat4") continue;
        CHECK(member.at("matrix_stride").get<size_t>() == sizeof(glm::vec4));
        CHECK(!member.contains("row_major"));
    }
    return offsets;
}

}  // namespace

#define MEMBER(Type, name) \
    { #name, offsetof(fif::Type, name) }

TEST_CASE("shaders: the landscape's uniforms lie where C++ puts them") {
    CHECK(sizeof(fif::LandscapeUniforms) == 224);
    CHECK(offsets_in(landscape_vert, "Uniforms") ==
          Offsets{MEMBER(LandscapeUniforms, model), MEMBER(LandscapeUniforms, view),
                  MEMBER(LandscapeUniforms, proj), MEMBER(LandscapeUniforms, selection_start),
                  MEMBER(LandscapeUniforms, selection_end)});
}

TEST_CASE("shaders: the sun follows the landscape's uniforms") {
    Offsets expected = offsets_in(landscape_vert, "Uniforms");
    expected["sun_view_proj"] = sizeof(fif::LandscapeUniforms) + offsetof(fif::Sun, view_proj);
    expected["to_sun"] = sizeof(fif::LandscapeUniforms) + offsetof(fif::Sun, direction);
    CHECK(offsets_in(landscape_sunlit_vert, "Uniforms") == expected);
}

TEST_CASE("shaders: own_uniform asserts the offsets that its shader reads") {
    const std::string patch =
        read_file(SOURCE_DIR "/chapters/01_wait_idle/solutions/own_uniform.patch");
    const Offsets offsets = offsets_in(landscape_waves_vert, "Uniforms");
    for (const std::string name : {"seconds", "to_sun"}) {
        CHECK(patch.find("+static_assert(offsetof(Uniforms, " + name +
                         ") == " + std::to_string(offsets.at(name)) + ");") != std::string::npos);
    }
}

TEST_CASE("shaders: the lattice's uniforms lie where C++ puts them") {
    for (const fif::Spirv code :
         std::initializer_list<fif::Spirv>{lattice_vert, lattice_one_set_vert, lattice_push_vert,
                                           lattice_instanced_vert, lattice_address_vert}) {
        CHECK(offsets_in(code, "Camera") ==
              Offsets{MEMBER(CameraUniforms, view), MEMBER(CameraUniforms, proj)});
    }
    const Offsets object{MEMBER(ObjectUniforms, model)};
    CHECK(offsets_in(lattice_vert, "Object") == object);
    CHECK(offsets_in(lattice_one_set_vert, "Object") == object);
    CHECK(offsets_in(lattice_push_vert, "Object") == object);
    for (const fif::Spirv code :
         std::initializer_list<fif::Spirv>{lattice_instanced_vert, lattice_address_vert}) {
        CHECK(members_of(code, "Objects").at(0).at("array_stride").get<size_t>() ==
              sizeof(fif::ObjectUniforms));
    }
}
