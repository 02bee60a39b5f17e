<!-- One block of the reader's shader. Without a GPU it shows only the members. -->
<script setup lang="ts">
import { computed } from "vue";
import { type BlockLayout, blockVerdict } from "./block-model.ts";
import { KIND_NAMES, summarize } from "./block-summary.ts";
import { drawBlock } from "./draw-block.ts";
import { drawLayout } from "./draw-layout.ts";
import Drawing from "./Drawing.vue";
import Readouts from "./Readouts.vue";

const props = defineProps<{ block: BlockLayout; gpu?: string }>();
const verdict = computed(() => blockVerdict(props.block));
const summary = computed(() => (props.gpu ? summarize(props.block, props.gpu) : undefined));
const drawMembers = (width: number) => drawBlock(props.block, width, !props.gpu);
function drawSlices(width: number) {
  const [sizeBytes, alignment] = [props.block.size, summary.value!.alignment!];
  return drawLayout({ sizeBytes, alignment, frames: 2, objects: 1, rule: "round-up" }, width);
}
</script>

<template>
  <div class="result">
    <p class="title">
      <b>{{ block.name }}</b> {{ KIND_NAMES[block.kind] }}, line {{ block.line }}
    </p>
    <Drawing :draw="drawMembers" />
    <p role="status" :class="verdict.bad ? 'bad' : 'good'">{{ verdict.text }}</p>
    <template v-if="summary">
      <Readouts :readouts="summary.readouts" />
      <p>{{ summary.explanation }}</p>
      <Drawing v-if="summary.alignment" :draw="drawSlices" />
    </template>
  </div>
</template>
