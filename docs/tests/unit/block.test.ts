// The block figure, against the offsets that glslang and the C++ compiler really give.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import os from "node:os";
import { test } from "node:test";
import { blockVerdict, layOutBlock } from "../../.vitepress/figures/block-model.ts";
import { parseBlock } from "../../.vitepress/figures/glsl-block.ts";

const layOut = (source) => layOutBlock(parseBlock(source));

function compile(command, flags, input) {
  const { error, status, stdout, stderr } = spawnSync(command, flags, {
    input,
    encoding: "utf8",
    maxBuffer: 2 ** 26,
  });
  assert.ifError(error);
  assert.equal(status, 0, `${command} refused:\n${(stdout + stderr).slice(0, 2000)}`);
  return stdout;
}

let seed = 1;
const below = (count) => (seed = (seed * 48271) % 2147483647) % count;
const pick = (list) => list[below(list.length)];
const SIZES = [2, 3, 4];
const TYPES = [
  ["float", "float", "int", "uint", "bool", "double"],
  ["", "", "i", "u", "b", "d"].flatMap((prefix) => SIZES.map((n) => `${prefix}vec${n}`)),
  ["mat", "dmat"].flatMap((m) =>
    SIZES.flatMap((c) => [m + c, ...SIZES.map((r) => `${m}${c}x${r}`)]),
  ),
];
const members = (count, types) =>
  Array.from({ length: 1 + below(count) }, (_, i) => {
    const brackets = Array.from({ length: pick([0, 0, 0, 1, 1, 2]) }, () => `[${1 + below(4)}]`);
    return `${pick(pick(types))} m${i}${brackets.join("")};`;
  }).join(" ");

/** Random blocks, each with two structs of which the second may hold the first. */
const cases = Array.from({ length: 100 }, (_, i) => ({
  structs: `struct A${i} { ${members(3, TYPES)} }; struct B${i} { ${members(3, [...TYPES, [`A${i}`]])} };`,
  body: members(5, [...TYPES, [`A${i}`, `B${i}`]]),
})).map((c) => ({ ...c, layouts: layOut(`${c.structs} uniform Block { ${c.body} } block;`) }));

/** Reads glslang's listing of SPIR-V, and gives the fields of the struct with that name. */
function readSpirv(text) {
  const listing = text.replace(/(?<=\d)\(\w+\)/g, "");
  const table = (pattern) => new Map([...listing.matchAll(pattern)].map(([, k, v]) => [k, v]));
  const ids = new Map([...table(/ Name (\d+) +"(\w+)"/g)].map(([id, name]) => [name, id]));
  const structs = table(/(\d+): +TypeStruct (.*)/g);
  const elements = table(/(\d+): +TypeArray (\d+)/g);
  const arrayStrides = table(/ Decorate (\d+) ArrayStride (\d+)/g);
  const offsets = table(/MemberDecorate (\d+ \d+) Offset (\d+)/g);
  const matrixStrides = table(/MemberDecorate (\d+ \d+) MatrixStride (\d+)/g);

  const fieldsOf = (id, prefix, base) =>
    structs
      .get(id)
      .split(" ")
      .flatMap((type, i) => {
        const [name, offset] = [`${prefix}m${i}`, base + Number(offsets.get(`${id} ${i}`))];
        const strides = [];
        for (; elements.has(type); type = elements.get(type)) strides.push(+arrayStrides.get(type));
        if (matrixStrides.has(`${id} ${i}`)) strides.push(+matrixStrides.get(`${id} ${i}`));
        const inner = `${name}${"[0]".repeat(strides.length)}.`;
        return [
          { name, offset, strides },
          ...(structs.has(type) ? fieldsOf(type, inner, offset) : []),
        ];
      });
  return (name) => fieldsOf(ids.get(name), "", 0);
}

for (const [packing, storage] of [
  ["std140", "uniform"],
  ["std430", "readonly buffer"],
]) {
  test(`${packing} offsets and strides are glslang's`, () => {
    const blocks = cases.map(
      ({ structs, body }, i) =>
        `${structs} layout(binding = ${i}, ${packing}) ${storage} Block${i} { ${body} } b${i};`,
    );
    const shader = ["#version 450", ...blocks, "void main() {}"].join("\n");
    const flags = ["-V", "-H", "--stdin", "-S", "vert", "-o", os.devNull];
    const fieldsOf = readSpirv(compile("glslangValidator", flags, shader));
    cases.forEach(({ layouts }, i) => {
      const ours = layouts[packing].map(({ size, ...field }) => field);
      assert.deepEqual(ours, fieldsOf(`Block${i}`), blocks[i]);
    });
  });
}

test("C++ offsets and sizes are the compiler's, with GLM", () => {
  const source = cases.flatMap(({ structs, body, layouts }, i) => [
    `${structs} struct Block${i} { ${body} };`,
    ...layouts["C++"].map(
      ({ name, offset, size }) =>
        `static_assert(offsetof(Block${i}, ${name}) == ${offset} && sizeof(Block${i}::${name}) == ${size});`,
    ),
  ]);
  const head = ["#include <cstddef>", "#include <glm/glm.hpp>", "using namespace glm;"];
  const flags = ["-std=c++20", "-fsyntax-only", "-x", "c++", "-"];
  compile("c++", flags, [...head, ...source].join("\n"));
});

test("a block is read as people write it", () => {
  const { std430 } = layOut(`#version 450
    /* Lights. */ layout(set = 1, binding = 0, std430) readonly buffer Lights {
      highp float a, b[2]; // Two at once.
      vec2[3] c;
      vec4 open[];
    };`);
  assert.deepEqual(
    std430.map(({ offset }) => offset),
    [0, 4, 16, 48],
  );
  assert.match(blockVerdict(layOut("mat3 m;"), "std140").text, /m takes 48 bytes, but 36 in C/);
});

test("a wrong block is refused with its line and its reason", () => {
  const doubling = Array.from({ length: 40 }, (_, i) => `struct S${i + 1} { S${i} a, b; };`);
  for (const [source, reason] of [
    ["", /expected a type.*the text ends/],
    ["float a;\nsampler2D b;", /Line 2: expected a type.*"sampler2D"/],
    ["float a[COUNT];", /a length from 1.*"COUNT"/],
    ["float a[0];", /a length from 1/],
    ["float a, a;", /"a" is declared twice/],
    ["uniform U { float a;", /expected "}"/],
    ["uniform U { float a; }; float b;", /nothing after the block/],
    ["layout(row_major) uniform U { mat2x3 a; };", /does not support row_major/],
    ["layout(offset = 4) float a;", /member's own layout/],
    ["uniform U { layout(offset = 4) float a; };", /member's own layout/],
    ["mat4 a[99999][99999];", /larger than 2 GiB/],
    [`struct S0 { float a; }; ${doubling.join("")} S40 s;`, /at most 64/],
    ["float a;".repeat(999), /too long/],
  ]) {
    assert.throws(() => layOut(source), reason);
  }
});
