// The block figure, against the offsets that glslang and the C++ compiler really give.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { renderToString } from "vue/server-renderer";
import { blockVerdict } from "../../.vitepress/figures/block-model.ts";
import { summarize } from "../../.vitepress/figures/block-summary.ts";
import { drawBlock } from "../../.vitepress/figures/draw-block.ts";
import { readShader } from "../../.vitepress/figures/glsl-block.ts";
import { Repository } from "../../tools/repository.ts";
import { compile, glslangBlocks, glslangSizes } from "../glslang.ts";

const repository = new Repository();
const engineShader = repository.read("docs/tests/engine.comp");

function blocksOf(source) {
  const { blocks, problem } = readShader(source);
  assert.equal(problem, undefined);
  return blocks;
}
const blockOf = (source) => blocksOf(source)[0];

/** Returns how many sizes it could compare. */
function assertGlslangAgrees(source, stage) {
  const blocks = blocksOf(source);
  const theirs = glslangBlocks(source, stage);
  assert.deepEqual(blocks.map(({ name }) => name).sort(), Object.keys(theirs).sort());
  for (const { name, fields } of blocks) {
    const ours = fields.map(({ name, offset, strides }) => ({ name, offset, strides }));
    assert.deepEqual({ [name]: ours }, { [name]: theirs[name] });
  }
  // Reflection takes the end of the last member, which is not the size if offsets are out of order.
  const sizes = glslangSizes(source, stage);
  const sized = blocks.filter((b) => sizes.has(b.name) && !b.runtimeArray);
  for (const { name, size } of sized) assert.deepEqual([name, size], [name, sizes.get(name)]);
  return sized.length;
}

let seed = 1;
const below = (count) => (seed = (seed * 48271) % 2147483647) % count;
const pick = (list) => list[below(list.length)];
const sometimes = (text) => (below(4) === 0 ? text : "");
const SIZES = [2, 3, 4];
const vectors = (prefixes) => prefixes.flatMap((prefix) => SIZES.map((n) => `${prefix}vec${n}`));
const TYPES = [
  ["float", "float", "int", "uint", "bool", "double"],
  ["int8_t", "uint16_t", "float16_t", "uint64_t", "float64_t", "Pointer"],
  vectors(["", "", "i", "u", "b", "d"]),
  vectors(["u8", "i16", "f16", "f32", "i64"]),
  ["mat", "mat", "dmat", "f16mat"].flatMap((m) =>
    SIZES.flatMap((c) => [m + c, ...SIZES.map((r) => `${m}${c}x${r}`)]),
  ),
];
/** These lines mean the same in GLSL and in C++. */
const LENGTHS = "#define TWICE(n) (2 * (n))\nconst int THREE = 3;";
const length = () => pick([1, 2, 3, 4, "THREE", "TWICE(THREE - 2)", "7 / 2", "0x2u"]);
const members = (count, types) =>
  Array.from({ length: 1 + below(count) }, (_, i) => {
    const brackets = Array.from({ length: pick([0, 0, 0, 1, 1, 2]) }, () => `[${length()}]`);
    return `${pick(pick(types))} m${i}${brackets.join("")};`;
  });

/** Random blocks, each with two structs of which the second may hold the first. */
const cases = Array.from({ length: 100 }, (_, i) => ({
  structs: [
    `struct A${i} { ${members(3, TYPES).join(" ")} };`,
    `struct B${i} { ${members(3, [...TYPES, [`A${i}`]]).join(" ")} };`,
  ].join("\n"),
  body: members(5, [...TYPES, [`A${i}`, `B${i}`]]),
}));
const HEAD = `#version 450
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_scalar_block_layout : require
#extension GL_EXT_shader_explicit_arithmetic_types : require
${LENGTHS}
layout(buffer_reference) buffer Pointer { int value; };
layout(binding = 999) buffer Used { Pointer pointer; };`;

for (const packing of ["std140", "std430", "scalar"]) {
  test(`random ${packing} blocks have glslang's offsets, strides and sizes`, () => {
    const order = () => pick(["row_major", "column_major"]);
    const align = () => `align = ${2 ** below(8)}`;
    let uses = "";
    const blocks = cases.map(({ structs, body }, i) => {
      const storage = pick(["uniform", "buffer"]);
      const layouts = (...ids) => ids.map((id) => sometimes(`layout(${id}) `)).join("");
      const lines = body.map((m, at) => layouts(order(), align(), `offset = ${at << 20}`) + m);
      if (storage === "buffer") lines.push(sometimes(`${pick(pick(TYPES))} rest[];`));
      const [byDefault, own] = pick([
        [packing, ""],
        [pick(["std140", "std430", "scalar"]), `, ${packing}`],
      ]);
      // Reflection's size contradicts the SPIR-V if the last member has its own matrix order, or if
      // a block that names no layout has an offset. Such a block stays unused, and so has no size.
      const hasSize =
        !/_major/.test(lines.findLast(Boolean)) && (own || !lines.join().includes("offset"));
      if (hasSize) uses += `pointer.value += b${i}.first;`;
      return `${structs} layout(${byDefault}${sometimes(`, ${order()}`)}) ${storage};
        layout(binding = ${i}${own}${sometimes(`, ${order()}`)}${sometimes(`, ${align()}`)})
        ${storage} Block${i} { int first; ${lines.join("\n").replace("offset = 0", "offset = 256")} } b${i};`;
    });
    const sizes = assertGlslangAgrees([HEAD, ...blocks, `void main() { ${uses} }`].join("\n"));
    assert.ok(sizes > 40, `only ${sizes} sizes were compared`);
  });
}

test("C++ offsets and sizes are the compiler's, with GLM", () => {
  const source = cases.flatMap(({ structs, body }, i) => {
    const { cpp } = blocksOf(`${HEAD}\n${structs} uniform B { ${body.join(" ")} };`).at(-1);
    return [
      // GLM has no 16-bit floating-point type, so integers of that size stand for it.
      `${structs} struct Block${i} { ${body.join(" ")} };`
        .replaceAll("float16_t", "uint16_t")
        .replaceAll("f16vec", "u16vec")
        .replace(/f16mat(\d)(?:x(\d))?/g, (_, c, r = c) => `mat<${c}, ${r}, uint16_t>`),
      ...cpp.map(
        ({ name, offset, size }) =>
          `static_assert(offsetof(Block${i}, ${name}) == ${offset} && sizeof(Block${i}::${name}) == ${size});`,
      ),
    ];
  });
  const head = `#include <cstddef>
    #include <cstdint>
    #include <glm/glm.hpp>
    using namespace glm;
    using Pointer = std::uint64_t;
    ${LENGTHS}`;
  compile("c++", ["-std=c++20", "-fsyntax-only", "-x", "c++", "-"], [head, ...source].join("\n"));
});

test("the course's shaders have glslang's layouts, with and without their includes", () => {
  const files = ["shaders", "chapters/13_on_your_own"].flatMap((folder) =>
    fs.readdirSync(repository.absolute(folder)).map((file) => `${folder}/${file}`),
  );
  let sizes = 0;
  for (const file of files.filter((file) => /\.(vert|frag|comp)$/.test(file))) {
    const source = repository.read(file);
    const INCLUDE = /^#include "(.*)"/gm;
    const whole = source.replace(INCLUDE, (_, name) => repository.read(`shaders/${name}`));
    sizes += assertGlslangAgrees(whole, file.slice(-4));

    const { blocks, notes, problem } = readShader(source);
    assert.equal(problem, undefined, file);
    assert.equal(notes.length, source.match(INCLUDE)?.length ?? 0, file);
    const own = blocksOf(whole).filter(({ name }) => source.includes(` ${name} {`));
    const fields = (list) => list.map(({ fields }) => fields);
    assert.deepEqual(fields(blocks), fields(own), file);
  }
  assert.ok(sizes > 15, `only ${sizes} sizes were compared`);
});

test("a shader with an engine's forms has glslang's layouts, however it was saved", () => {
  assertGlslangAgrees(engineShader);
  for (const saved of [
    `\ufeff${engineShader.replaceAll("\n", "\r\n")}`,
    engineShader.replaceAll("\n", "\r"),
    engineShader.replaceAll(" ", "\u00a0"),
    engineShader.replaceAll(" ", "\t").trimEnd(),
  ]) {
    assert.deepEqual(readShader(saved), readShader(engineShader));
  }
});

test("what the figure assumes is said, with its line", () => {
  for (const [source, expected] of [
    ['\n#include "a.glsl"', /^2 .*cannot open "a.glsl"/],
    ['#if 0\n#include "a.glsl"\n#endif', /^$/],
    ["#ifdef SKINNED\n#endif", /^1 SKINNED counts as not defined/],
    ["#if LEVEL > 1\n#endif", /^1 LEVEL counts as not defined/],
    ["#ifndef GUARD\n#define GUARD\n#endif", /^$/],
    ["layout(constant_id = 0) const int N = 4;\nbuffer B { int a[N]; };", /^2 .*uses 4/],
    ["\nbuffer B { layout(align = 64) int a; };", /^2 .*align has no effect.*Add std430/],
    ["uniform mat4 model;", /^1 Vulkan does not allow model outside a block/],
  ]) {
    const { notes } = readShader(source);
    assert.match(notes.map(({ line, text }) => `${line} ${text}`).join(), expected);
  }
});

test("a block is judged by its own layout only", () => {
  for (const [source, verdict] of [
    ["layout(push_constant) uniform P { float w[4]; };", /^std430: agrees with C\+\+\.$/],
    ["layout(push_constant) uniform P { layout(offset = 64) vec4 c; };", /agrees.*offset 64/],
    ["layout(scalar) buffer B { float a; vec3 b; };", /^scalar: agrees/],
    ["struct S { float a; }; uniform U { S last; };", /^std140: agrees/],
    ["uniform U { float w[4]; };", /w has a stride of 16, but of 4/],
    ["buffer B { vec3 points[]; };", /points has a stride of 16, but of 12/],
    ["uniform U { int a; layout(offset = 8) int b; };", /b starts at 8, but at 4/],
    ["layout(row_major) uniform U { mat4 m; };", /m is stored by rows/],
    ["bool b;", /b takes 4 bytes, but 1/],
  ]) {
    const { text, bad } = blockVerdict(blockOf(source));
    assert.match(text, verdict);
    assert.equal(bad, !text.includes("agrees"));
  }
});

test("each kind of block has its size, and the stride that applies to it", () => {
  for (const [source, expected] of [
    ["uniform U { mat4 m[20]; float a; };", "1,284 bytes; 1,536 bytes"],
    ["buffer B { mat4 m[20]; float a; };", "1,284 bytes; 1,296 bytes"],
    ["buffer B { int count; vec3 points[]; };", "16 + 16 × n bytes"],
    [
      "layout(buffer_reference, buffer_reference_align = 8) buffer R { int a; };",
      "4 bytes; 8 bytes",
    ],
    [
      "layout(push_constant) uniform P { layout(offset = 64) vec3 c; };",
      "76 bytes; 12 bytes at offset 64",
    ],
  ]) {
    const { readouts } = summarize(blockOf(source), "NVIDIA GTX 1060");
    assert.equal(readouts.map(({ value }) => value).join("; "), expected);
  }
});

test("a phone shows strides and whole names", async () => {
  const block = blockOf(
    "struct S { mat3 world_to_shadow_map_rotation; }; S directional_lights[2];",
  );
  const text = (await renderToString(drawBlock(block, 246, true))).replace(/<[^>]*>/g, "");
  assert.match(text, /directional_lights\[0\]\.world_to_shadow_map_rotation0–47stride 16/);
});

test("a wrong shader is refused with its line and what to change", () => {
  const doubling = (make) => Array.from({ length: 40 }, (_, i) => make(i + 1, i)).join("");
  const block = (member) => `uniform U {\n${member}\n};`;
  for (const [source, reason] of [
    ["float a;\nsampler2D b;", /^2 .*sampler2D. Declare an image or a sampler outside/],
    ["#define A \\\n 1\n/*\n*/\n#if 0\n\n#endif\nLight l;", /^8 .*Light. .*paste its struct/],
    [block("float a[COUNT];"), /^2 .*value of COUNT. Define it/],
    [block("float a[0];"), /^2 Give this array a length of 1/],
    [block("float a[1 / 0];"), /^2 Do not divide by zero/],
    [block("float a[int(2.5)];"), /^2 .*cannot compute 2.5/],
    [block("float a[];"), /^2 Give a a length/],
    [block("float a, a;"), /^2 a is declared twice/],
    [block("float a\nfloat b;"), /^2 Add ";" after "a"/],
    [block("float a;\nfloat b;\nfloat c"), /^4 Add ";" after "c"/],
    ["struct S {\nint a;\nint b\nint c;\n};", /^3 Add ";" after "b"/],
    [block("float a;\nfloat sample;"), /^3 Correct this declaration/],
    [block("layout(offset = 4) vec4 a;"), /^2 Make the offset of a a multiple of 16/],
    [block("vec4 a; layout(offset = 8) int b;"), /^2 b overlaps a/],
    [block("layout(align = 12) vec4 a;"), /^2 Make align a power of two/],
    [block("mat4 a[99999][99999];"), /^2 a ends beyond 2 GiB/],
    ["layout(std43O) buffer B { int a; };", /^1 Remove "std43o"/],
    ["layout(shared) uniform U { int a; };", /^1 Remove "shared"/],
    ["layout(constant_id = 0) const int N = 2;\nint a[N * 2];", /^2 .*Use N alone/],
    ["\nuniform U { float a;", /^2 Add the "}"/],
    ["uniform U { float a; } u\nvoid main() {}", /^1 Add ";" after "u"/],
    ["unifrom U { float a; };", /^1 Correct this declaration/],
    ["\n/* uniform U { float a; };", /^2 This comment never ends/],
    ["\n#if 1", /^2 .*Add #endif/],
    ["\n#else", /^2 This #else has no #if/],
    ["\n#if 1 +\n#endif", /^2 Write an integer expression/],
    ["\n#error No lights", /^2 .*#error No lights/],
    ["\n#defin A", /^2 GLSL has no #defin/],
    ["#define F(a) a\nint x[F(1, 2)];", /^2 .*Too many arguments/],
    [
      `struct S0 { float a; }; ${doubling((n, m) => `struct S${n} { S${m} a, b; };`)} S40 s;`,
      /at most 1000/,
    ],
    ["\n".repeat(1_000_001), /passes a million characters/],
  ]) {
    const { problem } = readShader(source);
    assert.match(`${problem?.line} ${problem?.text}`, reason);
  }
});
