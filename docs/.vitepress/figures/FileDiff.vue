<script setup lang="ts">
import { computed, reactive } from "vue";
import { changedWords, type DiffLine, fold } from "../../tools/line-diff.ts";
import { data } from "./chapters.data.ts";
import { type compareFiles, sideBySide } from "./compare-model.ts";

const props = defineProps<{
  file: ReturnType<typeof compareFiles>[number];
  split: boolean;
  whole: boolean;
}>();

const opened = reactive(new Set<number>());
const toggle = (index: number) => opened.delete(index) || opened.add(index);
const stretches = computed(() =>
  props.whole ? [{ hidden: false, lines: props.file.diff }] : fold(props.file.diff),
);
const rowsOf = (lines: DiffLine[]) => (props.split ? sideBySide(lines) : lines.map((l) => [l]));

const CLASSES = { "+": "added", "-": "removed", " ": "same" };
const number = (index?: number) => (index === undefined ? "" : index + 1);
const hang = ({ text }: DiffLine) => `${Math.min(text.search(/\S|$/) + 2, 14)}ch`;

const edits = computed(() => changedWords(props.file.diff));

/** The line's coloured tokens, cut where a changed word starts or ends. */
function tokensOf(line: DiffLine) {
  const { paths } = props.file;
  const { before, after } = line;
  const index =
    after === undefined ? data.files[paths.before!][before!] : data.files[paths.after!][after];
  const ranges = edits.value.get(line) ?? [];
  let end = 0;
  return data.lines[index].flatMap(([text, colour]) => {
    const start = end;
    end += text.length;
    const cuts = [start, ...ranges.flat().filter((at) => start < at && at < end), end];
    return cuts.slice(1).map((to, i) => ({
      text: line.text.slice(cuts[i], to),
      word: ranges.some((range) => range[0] < to && to <= range[1]),
      style: { "--light": data.colours[colour][0], "--dark": data.colours[colour][1] },
    }));
  });
}
</script>

<template>
  <section class="file-diff" :class="{ split }" :aria-label="file.title">
    <header>
      <span>{{ file.title }}</span>
      <span v-if="file.added + file.removed === 0">no change</span>
      <span v-else
        ><b class="good">+{{ file.added }}</b> <b class="bad">−{{ file.removed }}</b></span
      >
    </header>
    <template v-for="({ hidden, lines }, index) in stretches" :key="index">
      <button
        v-if="hidden"
        type="button"
        class="fold"
        :aria-expanded="opened.has(index)"
        @click="toggle(index)"
      >
        {{ opened.has(index) ? "Hide" : "Show" }} {{ lines.length }} unchanged lines
      </button>
      <div v-for="row in !hidden || opened.has(index) ? rowsOf(lines) : []" class="row">
        <div v-for="(line, side) in row" class="cell" :class="line ? CLASSES[line.sign] : 'absent'">
          <template v-if="line">
            <span v-if="side === 0" class="number">{{ number(line.before) }}</span>
            <span v-if="side === 1 || !split" class="number">{{ number(line.after) }}</span>
            <span class="sign">{{ line.sign }}</span>
            <span class="text" :style="{ '--hang': hang(line) }"
              ><span
                v-for="{ text, word, style } in tokensOf(line)"
                :class="{ word }"
                :style
                v-text="text"
            /></span>
          </template>
        </div>
      </div>
    </template>
  </section>
</template>
