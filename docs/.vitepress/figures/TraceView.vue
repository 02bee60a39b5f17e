<script setup lang="ts">
import { ref } from "vue";
import { drawTimeline } from "./draw-timeline.ts";
import Drawing from "./Drawing.vue";
import { timingReadouts } from "./readouts.ts";
import Readouts from "./Readouts.vue";
import Slider from "./Slider.vue";
import { type Trace, traceView } from "./trace.ts";

const { trace } = defineProps<{ trace: Trace }>();
const total = trace.frameStarts.length;
const count = ref(Math.min(6, total));
// The first frames of a run are not typical of it.
const first = ref(Math.floor((total - count.value) / 2));
const draw = (width: number) =>
  drawTimeline(trace, traceView(trace, first.value, count.value), width);
</script>

<template>
  <p class="about">
    <b>{{ trace.program }}</b> on {{ trace.device }}. The numbers are averages over
    {{ trace.countedFrames === 1 ? "1 frame" : `${trace.countedFrames} frames` }}.
    {{ trace.remarks.join(" ") }}
  </p>
  <Drawing :draw />
  <Readouts :readouts="timingReadouts(trace)" />
  <div class="controls">
    <Slider
      class="broad"
      label="Position"
      :min="0"
      :max="total - 1"
      :text="`${first + 1} of ${total}`"
      v-model="first"
    />
    <Slider label="Frames shown" :min="1" :max="Math.min(40, total)" v-model="count" />
  </div>
</template>
