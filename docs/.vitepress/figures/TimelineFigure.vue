<script setup lang="ts">
import { computed, reactive, ref, shallowRef } from "vue";
import Caption from "./Caption.vue";
import Choice from "./Choice.vue";
import { drawTimeline } from "./draw-timeline.ts";
import Drawing from "./Drawing.vue";
import { TIMELINE_PRESETS, type TimelineControl } from "./presets.ts";
import { fewReadouts, simulationReadouts } from "./readouts.ts";
import Readouts from "./Readouts.vue";
import Slider from "./Slider.vue";
import { simulate, simulationView, STRATEGIES, type TimelineSettings } from "./timeline-model.ts";
import { mean } from "./timeline.ts";
import { MAX_TRACE_BYTES, decodeText, parseTrace, type Trace } from "./trace.ts";
import TraceView from "./TraceView.vue";

const props = defineProps<{ preset: string; description: string; explore?: boolean }>();
const { cpuMs, controls: offered, prompt, readout, ...preset } = TIMELINE_PRESETS[props.preset];
const has = (control: TimelineControl) => props.explore || offered.includes(control);
const controls = reactive({
  ...preset,
  meanCpuMs: mean(cpuMs),
  unevenPercent: Math.round(100 * (1 - cpuMs[0] / mean(cpuMs))),
});
const strategies = Object.entries(STRATEGIES) as [TimelineSettings["strategy"], string][];
const waitsIdle = computed(() => controls.strategy === "wait-idle");

const settings = computed((): TimelineSettings => {
  const swing = (controls.meanCpuMs * controls.unevenPercent) / 100;
  return { ...controls, cpuMs: [controls.meanCpuMs - swing, controls.meanCpuMs + swing] };
});
const simulation = computed(() => simulate(settings.value));
const draw = (width: number) =>
  drawTimeline(simulation.value, simulationView(settings.value, simulation.value), width);

const trace = shallowRef<Trace>();
const traceCount = ref(0);
const problem = ref("");
const dragging = ref(false);
const picker = ref<HTMLInputElement>();

async function open(file?: File) {
  dragging.value = false;
  if (!file) return;
  try {
    if (file.size > MAX_TRACE_BYTES) {
      throw new Error(
        `it is over ${MAX_TRACE_BYTES / 2 ** 20} MB. Record a shorter trace, with a lower --frames`,
      );
    }
    const bytes = await file
      .arrayBuffer()
      .catch(() => Promise.reject(new Error("it cannot be read")));
    trace.value = parseTrace(decodeText(new Uint8Array(bytes)));
    traceCount.value++;
    problem.value = "";
  } catch (error) {
    problem.value = `${file.name} cannot be drawn: ${(error as Error).message}.`;
  }
  picker.value!.value = ""; // Or choosing the same file again would do nothing.
}

const openButton = ref<HTMLElement>();
function closeTrace() {
  trace.value = undefined;
  problem.value = "";
  openButton.value!.focus(); // The button that had the focus is about to go.
}
</script>

<template>
  <figure
    class="figure timeline"
    :aria-label="description"
    :class="{ dragging }"
    @dragover.prevent="dragging = !!explore"
    @dragleave="dragging = false"
    @drop.prevent="explore && open($event.dataTransfer?.files[0])"
  >
    <TraceView v-if="trace" :key="traceCount" :trace />
    <template v-else>
      <Drawing :draw />
      <Readouts
        :readouts="explore ? simulationReadouts(simulation) : fewReadouts(simulation, readout)"
      />
      <div class="controls" :class="{ few: !explore }">
        <Choice
          v-if="explore"
          class="broad"
          label="Strategy"
          :options="strategies"
          v-model="controls.strategy"
        />
        <Slider
          v-if="has('frames')"
          label="Frames in flight"
          :min="1"
          :max="8"
          :disabled="waitsIdle"
          :text="waitsIdle ? '1' : undefined"
          v-model="controls.framesInFlight"
        />
        <Slider
          v-if="has('cpu')"
          label="CPU time"
          :min="1"
          :max="30"
          :step="0.5"
          :text="`${controls.meanCpuMs} ms`"
          v-model="controls.meanCpuMs"
        />
        <Slider
          v-if="has('gpu')"
          label="GPU time"
          :min="1"
          :max="30"
          :step="0.5"
          :text="`${controls.gpuMs} ms`"
          v-model="controls.gpuMs"
        />
        <Slider
          v-if="has('uneven')"
          label="CPU variation"
          :min="0"
          :max="90"
          :step="5"
          :text="`±${controls.unevenPercent}%`"
          v-model="controls.unevenPercent"
        />
        <Slider
          v-if="has('images')"
          label="Swapchain images"
          :min="2"
          :max="5"
          :disabled="!controls.vsync"
          v-model="controls.swapchainImages"
        />
      </div>
    </template>
    <div v-if="explore" class="actions">
      <button v-if="trace" type="button" @click="closeTrace">Back to the model</button>
      <template v-else>
        <label class="switch"
          ><input type="checkbox" v-model="controls.vsync" /> Vsync at 60 Hz</label
        >
        <label class="switch"
          ><input type="checkbox" :disabled="!controls.vsync" v-model="controls.acquireBlocks" />
          Acquire blocks</label
        >
      </template>
      <button ref="openButton" type="button" @click="picker!.click()">Open or drop a trace…</button>
      <input ref="picker" type="file" hidden @change="open(picker!.files?.[0])" />
    </div>
    <p v-if="problem" class="problem" role="alert">{{ problem }}</p>
    <Caption v-if="!explore" :description :prompt />
  </figure>
</template>
