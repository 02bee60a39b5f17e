<script setup lang="ts">
import { computed, ref, shallowRef, useId, watch } from "vue";
import BlockResult from "./BlockResult.vue";
import { data as presetReadings } from "./blocks.data.ts";
import Caption from "./Caption.vue";
import Choice from "./Choice.vue";
import { GPUS } from "./layout-model.ts";
import { BLOCK_PRESETS } from "./presets.ts";
import { useReading } from "./use-reading.ts";
import "./block.css";

const MAX_BLOCKS = 100;

const props = defineProps<{ preset: string; description: string; explore?: boolean }>();
const { glsl, prompt } = BLOCK_PRESETS[props.preset];
const id = useId();
const source = ref(glsl);
const gpus = Object.keys(GPUS).map((name): [string, string] => [name, name]);
const gpu = ref(gpus[0][0]);

const { reading, busy } = useReading(source, presetReadings[props.preset]);
// Half-typed text leaves the last good picture in place, faded.
const blocks = shallowRef(reading.value.blocks);
watch(reading, (now) => now.problem || (blocks.value = now.blocks));
const remarks = computed(() => {
  const { problem, notes, blocks } = reading.value;
  const all = notes.map((note) => ({ ...note, class: "note" }));
  if (problem) all.unshift({ ...problem, class: "bad" });
  if (blocks.length > MAX_BLOCKS) {
    const text = `The figure shows ${MAX_BLOCKS} blocks. Remove some to see this one.`;
    all.unshift({ line: blocks[MAX_BLOCKS].line, text, class: "note" });
  }
  return all;
});

const editor = ref<HTMLTextAreaElement>();
const scrolled = ref(0);
const lines = computed(() => source.value.split("\n"));
const numbers = computed(() => lines.value.map((_, i) => i + 1).join("\n"));
function select(line: number) {
  const area = editor.value!;
  const start = lines.value.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
  area.focus();
  area.setSelectionRange(start, start + (lines.value[line - 1]?.length ?? 0));
  area.scrollTo(0, (line - 4) * parseFloat(getComputedStyle(area).lineHeight));
}
</script>

<template>
  <figure class="figure block" :aria-busy="busy">
    <div class="control">
      <label :for="id">A GLSL shader, or one block</label>
      <div class="editor">
        <div class="numbers" aria-hidden="true">
          <div :style="{ top: `${-scrolled}px` }">{{ numbers }}</div>
        </div>
        <textarea
          :id
          ref="editor"
          :rows="Math.max(7, Math.min(20, lines.length + 1))"
          :aria-invalid="!!reading.problem"
          :aria-describedby="`${id}-remarks`"
          wrap="off"
          spellcheck="false"
          autocapitalize="off"
          v-model="source"
          @scroll="scrolled = editor!.scrollTop"
        />
      </div>
      <div :id="`${id}-remarks`" class="remarks" role="status">
        <p v-for="(remark, i) in remarks" :key="i" :class="remark.class">
          <button @click="select(remark.line)">Line {{ remark.line }}</button>: {{ remark.text }}
        </p>
        <p v-if="!reading.problem && blocks.length === 0" class="note">
          This text has no uniform, buffer or push constant block. Add one, such as
          <code>uniform Scene { Light light; };</code>
        </p>
      </div>
    </div>
    <div v-if="explore" class="controls few">
      <Choice label="Your GPU" :options="gpus" v-model="gpu" />
    </div>
    <div class="results" :class="{ outdated: reading.problem }" :inert="!!reading.problem">
      <BlockResult
        v-for="(block, i) in blocks.slice(0, MAX_BLOCKS)"
        :key="i"
        :block
        :gpu="explore ? gpu : undefined"
      />
    </div>
    <Caption :description :prompt />
  </figure>
</template>
