// Asks glslang for the offsets and strides in a shader's blocks.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import os from "node:os";

export function compile(command, flags, input) {
  const options = { input, encoding: "utf8", maxBuffer: 2 ** 27 };
  const { error, status, stdout, stderr } = spawnSync(command, flags, options);
  assert.ifError(error);
  assert.equal(status, 0, `${command} refused:\n${(stdout + stderr).slice(0, 2000)}`);
  return stdout;
}

export function glslang(source, stage, ...more) {
  const flags = ["--target-env", "vulkan1.2", "--stdin", "-S", stage, "-o", os.devNull, ...more];
  return compile("glslangValidator", flags, source);
}

/** Each block's fields by the block's name, from glslang's listing of SPIR-V. */
export function glslangBlocks(source, stage = "comp") {
  const listing = glslang(source, stage, "-H").replace(/(?<=\d)\(\w+\)/g, "");
  const table = (pattern) => new Map([...listing.matchAll(pattern)].map(([, k, v]) => [k, v]));
  const names = table(/ Name (\d+) +"(\w+)"/g);
  const memberNames = table(/MemberName (\d+ \d+) +"(\w+)"/g);
  const structs = table(/(\d+): +TypeStruct (.*)/g);
  const elements = table(/(\d+): +Type(?:Runtime)?Array (\d+)/g);
  const arrayStrides = table(/ Decorate (\d+) ArrayStride (\d+)/g);
  const offsets = table(/MemberDecorate (\d+ \d+) Offset (\d+)/g);
  const matrixStrides = table(/MemberDecorate (\d+ \d+) MatrixStride (\d+)/g);

  const fieldsOf = (id, prefix, base) =>
    structs
      .get(id)
      .split(" ")
      .flatMap((type, i) => {
        const member = `${id} ${i}`;
        const [name, offset] = [prefix + memberNames.get(member), base + +offsets.get(member)];
        const strides = [];
        for (; elements.has(type); type = elements.get(type)) strides.push(+arrayStrides.get(type));
        if (matrixStrides.has(member)) strides.push(+matrixStrides.get(member));
        const inner = `${name}${"[0]".repeat(strides.length)}.`;
        return [
          { name, offset, strides },
          ...(structs.has(type) ? fieldsOf(type, inner, offset) : []),
        ];
      });
  // Blocks of inputs and outputs have no offsets.
  const ids = [...table(/ Decorate (\d+) (Block)/g).keys()].filter((id) => offsets.has(`${id} 0`));
  return Object.fromEntries(ids.map((id) => [names.get(id), fieldsOf(id, "", 0)]));
}

/** The sizes that glslang's reflection gives. It leaves out the blocks that are not used. */
export function glslangSizes(source, stage = "comp") {
  const report = glslang(source, stage, "-q");
  const rows = report.matchAll(/^(\w+): offset -1, type ffffffff, size (\d+)/gm);
  return new Map([...rows].map(([, name, size]) => [name, Number(size)]));
}
