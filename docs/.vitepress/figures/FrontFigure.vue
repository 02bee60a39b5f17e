<script setup lang="ts">
import { computed, ref, useId } from "vue";
import correct from "../../images/detail-correct.png";
import cracked from "../../images/detail-cracked.png";
import { drawTimeline } from "./draw-timeline.ts";
import Drawing from "./Drawing.vue";
import { FRONT_CHOICES, FRONT_LOAD } from "./presets.ts";
import { fewReadouts } from "./readouts.ts";
import Readouts from "./Readouts.vue";
import { simulate, simulationView } from "./timeline-model.ts";

defineProps<{ description: string }>();
const PICTURES = [
  { name: "correct", source: correct, alt: "Part of a voxel island, drawn correctly" },
  { name: "cracked", source: cracked, alt: "The same part, with gaps between its chunks" },
];
const group = useId();
const index = ref(1);
const choice = computed(() => FRONT_CHOICES[index.value]);
const settings = computed(() => ({ ...FRONT_LOAD, strategy: choice.value.strategy }));
const simulation = computed(() => simulate(settings.value));
const view = computed(() => simulationView(settings.value, simulation.value));
const draw = (width: number) =>
  drawTimeline(simulation.value, { ...view.value, hideFrameIndex: true }, width);
</script>

<template>
  <figure class="figure front" :aria-label="description">
    <div class="model">
      <div class="segments" role="radiogroup" aria-label="Frame loop">
        <label v-for="({ name }, i) in FRONT_CHOICES" :key="name">
          <input type="radio" :name="group" :value="i" v-model="index" />{{ name }}
        </label>
      </div>
      <p class="outcome" role="status">{{ choice.outcome }}</p>
      <Drawing :draw />
      <Readouts :readouts="fewReadouts(simulation, 'Racing writes')" />
    </div>
    <div class="frames">
      <div
        v-for="{ name, source, alt } in PICTURES"
        :key="name"
        :class="[name, { current: name === choice.picture }]"
      >
        <img :src="source" :alt />
        <span>A real frame: {{ name }}</span>
      </div>
    </div>
    <figcaption>
      A model with {{ FRONT_LOAD.cpuMs[0] }} ms of CPU work and {{ FRONT_LOAD.gpuMs }} ms of GPU
      work in a frame. <b>Switch between the three loops.</b>
    </figcaption>
  </figure>
</template>
