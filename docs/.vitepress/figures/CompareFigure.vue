<script setup lang="ts">
import { useRouter } from "vitepress";
import { computed, onMounted, onUnmounted, reactive, ref, watch } from "vue";
import { data } from "./chapters.data.ts";
import Choice from "./Choice.vue";
import { compareFiles } from "./compare-model.ts";
import FileDiff from "./FileDiff.vue";
import { COMPARE_PRESET } from "./presets.ts";

defineProps<{ description: string }>();

const textOf = (line: number) => data.lines[line].map(([text]) => text).join("");
const linesOf = (file: string) => data.files[file].map(textOf);
const chapters = new Map(data.chapters.map((chapter) => [chapter.name.slice(0, 2), chapter]));
const chapterOptions = [...chapters].map(([number, { name }]): [string, string] => [number, name]);
const options: Record<"from" | "to" | "view", [string, string][]> = {
  from: chapterOptions,
  to: chapterOptions,
  view: [
    ["split", "Side by side"],
    ["unified", "Unified"],
  ],
};

const choice = reactive({ ...COMPARE_PRESET, view: "split" });
const wholeFiles = ref(false);
const problem = ref("");
const files = computed(() =>
  compareFiles(chapters.get(choice.from)!.files, chapters.get(choice.to)!.files, linesOf),
);
const total = (key: "added" | "removed") => files.value.reduce((sum, file) => sum + file[key], 0);
const swap = () => Object.assign(choice, { from: choice.to, to: choice.from });

/** The chapter that `to` goes on from, if it is neither the one before `to` nor `from`. */
const realStart = computed(() => {
  const start = chapters.get(choice.to)!.goesOnFrom?.slice(0, 2);
  const isTheOneBefore = Number(choice.to) - Number(start) === 1;
  return isTheOneBefore || start === choice.from ? undefined : start;
});
const command = ref<HTMLElement>();
function startFrom(chapter: string) {
  choice.from = chapter;
  command.value!.focus(); // The button that had the focus is about to go.
}

const router = useRouter();
/** A link to this page that has no query, as in the top bar, would lose the choice. */
function keepQuery(href: string) {
  const { pathname, search } = new URL(href, location.href);
  if (pathname !== location.pathname || search) return true;
  scrollTo(0, 0);
  return false;
}
onUnmounted(() => (router.onBeforeRouteChange = undefined));

onMounted(() => {
  router.onBeforeRouteChange = keepQuery;
  if (matchMedia("(max-width: 767px)").matches) choice.view = "unified";
  const query = new URLSearchParams(location.search);
  for (const key of ["from", "to", "view"] as const) {
    const wanted = query.get(key);
    const option = options[key].find((option) => option.includes(wanted ?? ""));
    if (option) choice[key] = option[0];
    else if (wanted !== null) {
      const allowed = options[key].map(([value]) => value).join(", ");
      problem.value += `The address has ${key}=${wanted.slice(0, 40)}, which is not one of ${allowed}. `;
    }
  }
  watch(choice, () => {
    problem.value = "";
    history.replaceState(history.state, "", `?${new URLSearchParams(choice)}`);
  });
});
</script>

<template>
  <figure class="figure compare" :aria-label="description">
    <div class="controls">
      <Choice label="From" :options="options.from" v-model="choice.from" />
      <Choice label="To" :options="options.to" v-model="choice.to" />
      <Choice label="View" :options="options.view" v-model="choice.view" />
    </div>
    <div class="actions">
      <label class="switch"><input type="checkbox" v-model="wholeFiles" /> Whole files</label>
      <span role="status">{{ total("added") }} lines added, {{ total("removed") }} removed</span>
      <button type="button" @click="swap">Swap</button>
    </div>
    <p ref="command" tabindex="-1">
      In a terminal: <code>./run diff {{ choice.from }} {{ choice.to }}</code>
    </p>
    <div v-if="realStart" class="actions hint">
      <span role="status"
        >Chapter {{ choice.to }} builds on chapter {{ realStart }}, not on the chapter before
        it.</span
      >
      <button type="button" @click="startFrom(realStart)">
        Compare {{ realStart }} with {{ choice.to }}
      </button>
    </div>
    <p v-if="problem" class="problem" role="alert">{{ problem }}</p>
    <FileDiff
      v-for="file in files"
      :key="`${choice.from} ${choice.to} ${file.title}`"
      :file
      :split="choice.view === 'split'"
      :whole="wholeFiles"
    />
  </figure>
</template>
