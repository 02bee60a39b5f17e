<script setup lang="ts">
import { computed, reactive, ref, useId, watch } from "vue";
import Caption from "./Caption.vue";
import Choice from "./Choice.vue";
import { drawLayout } from "./draw-layout.ts";
import Drawing from "./Drawing.vue";
import {
  ALIGNMENTS,
  GPUS,
  layOut,
  STRIDE_RULES,
  type StrideRule,
  verdict,
} from "./layout-model.ts";
import { LAYOUT_PRESETS, type LayoutControl } from "./presets.ts";
import { layoutReadouts } from "./readouts.ts";
import Readouts from "./Readouts.vue";
import Slider from "./Slider.vue";

const props = defineProps<{ preset: string; description: string; explore?: boolean }>();
const { controls, prompt, ...preset } = LAYOUT_PRESETS[props.preset];
const has = (control: LayoutControl) => props.explore || controls.includes(control);
const settings = reactive(preset);
const group = useId();

const MAX_SIZE_BYTES = 2 ** 31;
const sizeId = useId();
const typedSize = ref(settings.sizeBytes);
const isSize = (size: number) => Number.isInteger(size) && size >= 1 && size <= MAX_SIZE_BYTES;
watch(typedSize, (size) => isSize(size) && (settings.sizeBytes = size));

const alignments = ALIGNMENTS.map((bytes): [number, string] => [bytes, `${bytes}`]);
const gpus: [string, string][] = [
  ...Object.entries(GPUS).map(([name, { uniform }]): [string, string] => [
    name,
    `${name} (${uniform})`,
  ]),
];
if (props.explore) gpus.unshift(["", "Any GPU with this alignment"]);
const chosenGpu = ref(
  Object.keys(GPUS).find((name) => GPUS[name].uniform === settings.alignment) ?? "",
);
const gpu = computed({
  get: () => (GPUS[chosenGpu.value]?.uniform === settings.alignment ? chosenGpu.value : ""),
  set(name) {
    chosenGpu.value = name;
    settings.alignment = GPUS[name]?.uniform ?? settings.alignment;
  },
});

const rules = computed(() =>
  (Object.keys(STRIDE_RULES) as StrideRule[]).map((rule) => ({
    rule,
    formula: STRIDE_RULES[rule].formula,
    verdict: verdict({ ...settings, rule }),
    ...layOut({ ...settings, rule }),
  })),
);
// A right stride is about its cost, and a wrong one about its offsets.
const wanted = preset.rule === "round-up" ? /Stride|Buffer|Padding/ : /Illegal/;
const readouts = computed(() =>
  layoutReadouts(settings).filter(({ name }) => props.explore || wanted.test(name)),
);
const draw = (width: number) => drawLayout(settings, width);
</script>

<template>
  <figure class="figure layout" :aria-label="description">
    <!-- The controls come first: the drawing's height changes, and would move them. -->
    <div class="controls" :class="{ few: !explore }">
      <Choice v-if="has('gpu')" class="broad" label="GPU" :options="gpus" v-model="gpu" />
      <Choice
        v-if="has('alignment')"
        label="Alignment"
        :options="alignments"
        v-model="settings.alignment"
      />
      <div v-if="explore" class="control">
        <label :for="sizeId">Struct size in bytes</label>
        <input
          :id="sizeId"
          type="number"
          min="1"
          :max="MAX_SIZE_BYTES"
          :aria-invalid="!isSize(typedSize)"
          v-model="typedSize"
        />
        <p v-if="!isSize(typedSize)" class="bad" role="alert">
          Type a whole number from 1 to {{ MAX_SIZE_BYTES }}.
        </p>
      </div>
      <Slider
        v-else-if="has('size')"
        label="Struct size"
        :min="4"
        :max="1024"
        :step="4"
        :text="`${settings.sizeBytes} B`"
        v-model="settings.sizeBytes"
      />
      <Slider
        v-if="has('frames')"
        label="Frames in flight"
        :min="1"
        :max="8"
        v-model="settings.frames"
      />
      <Slider
        v-if="has('objects')"
        label="Objects"
        :min="1"
        :max="125"
        v-model="settings.objects"
      />
    </div>
    <fieldset v-if="explore" class="strides">
      <legend>Stride</legend>
      <label v-for="{ rule, formula, stride, verdict, firstIllegal } in rules" :key="rule">
        <span
          ><input type="radio" :name="group" :value="rule" v-model="settings.rule" />
          {{ formula }} = <b>{{ stride }}</b></span
        >
        <span :class="firstIllegal ? 'bad' : 'good'">{{ verdict }}</span>
      </label>
    </fieldset>
    <Drawing :draw />
    <Readouts :readouts="readouts" />
    <Caption v-if="!explore" :description :prompt />
  </figure>
</template>
