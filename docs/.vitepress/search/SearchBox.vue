<!-- Replaces VitePress's search box, which cuts a query off at 64 characters, cannot import a
     stemmer, and shows no excerpt for a row. The top bar loads it when the reader first searches. -->
<script lang="ts">
import { createSearch, type Search } from "./ranking.ts";
import { ref, shallowRef } from "vue";

// These outlive the box, so it opens again with the same hits.
const query = ref("");
const search = shallowRef<Search>();
const failed = ref(false);
import("./passages.data.ts")
  .then(async ({ data }) => (search.value = await createSearch(data)))
  .catch(() => (failed.value = true));
</script>

<script setup lang="ts">
import { useRouter, withBase } from "vitepress";
import { computed, h, onMounted, watch } from "vue";
import { excerptOf, markedPieces } from "./excerpt.ts";

const emit = defineEmits<{ close: [] }>();
const router = useRouter();
const dialog = ref<HTMLDialogElement>();
const input = ref<HTMLInputElement>();
const selected = ref(0);

const hits = computed(() =>
  (search.value?.(query.value) ?? []).map((hit) => ({
    ...hit,
    href: withBase(`/${hit.passage.link}`),
    excerpt: excerptOf(hit),
  })),
);
const status = computed(() => {
  if (failed.value) return "The search could not be loaded. Reload the page to try again.";
  if (!search.value) return "Loading the search…";
  if (!query.value.trim())
    return "Type a question, a symptom or a name, or paste a validation message.";
  if (hits.value.length === 0) return "Nothing was found. Try other words.";
  return "The arrow keys choose a hit, and Enter opens it.";
});

const Marked = ({ text, terms }: { text: string; terms: Set<string> }) =>
  markedPieces(text, terms).map(({ piece, marked }) => (marked ? h("mark", piece) : piece));

function select(index: number) {
  selected.value = (index + hits.value.length) % hits.value.length || 0;
  document.getElementById(`hit-${selected.value}`)?.scrollIntoView({ block: "nearest" });
}

function close() {
  dialog.value!.close();
  emit("close");
}

function go(href?: string) {
  if (!href) return;
  close();
  void router.go(href);
}

watch(hits, () => select(0), { flush: "post" });
onMounted(() => {
  dialog.value!.showModal();
  input.value!.select();
});
</script>

<template>
  <Teleport to="body">
    <!-- In .vp-raw, the router leaves a click on a link to us. -->
    <dialog
      ref="dialog"
      class="search-box vp-raw"
      aria-label="Search"
      @close="emit('close')"
      @click.self="close"
    >
      <div class="bar">
        <input
          id="localsearch-input"
          ref="input"
          v-model="query"
          role="combobox"
          aria-label="Search"
          aria-controls="hits"
          :aria-expanded="hits.length > 0"
          :aria-activedescendant="hits.length > 0 ? `hit-${selected}` : undefined"
          placeholder="Search"
          autocapitalize="off"
          autocomplete="off"
          enterkeyhint="go"
          spellcheck="false"
          @keydown.down.prevent="select(selected + 1)"
          @keydown.up.prevent="select(selected - 1)"
          @keydown.enter.prevent="$event.isComposing || go(hits[selected]?.href)"
        />
        <button type="button" @click="close">Close</button>
      </div>
      <div v-show="hits.length > 0" id="hits" role="listbox" aria-label="Hits">
        <a
          v-for="({ passage, terms, href, excerpt }, i) in hits"
          :id="`hit-${i}`"
          :key="href"
          class="result"
          role="option"
          :aria-selected="i === selected"
          :href="href"
          @focus="selected = i"
          @click.exact.prevent="go(href)"
        >
          <small>{{ passage.parents.join(" › ") }}</small>
          <strong><Marked :text="passage.title" :terms="terms" /></strong>
          <span :class="{ code: excerpt.isCode }"
            ><Marked :text="excerpt.text" :terms="terms"
          /></span>
        </a>
      </div>
      <p role="status">{{ status }}</p>
    </dialog>
  </Teleport>
</template>

<style scoped>
.search-box[open] {
  display: flex;
  flex-direction: column;
  width: min(100vw - 16px, 860px);
  max-width: none;
  max-height: 88dvh;
  margin: 6dvh auto auto;
  padding: 0;
  border: 1px solid var(--vp-c-divider);
  border-radius: 8px;
  background: var(--vp-c-bg);
  color: var(--vp-c-text-1);
}
.search-box::backdrop {
  background: rgb(0 0 0 / 60%);
}
.bar {
  display: flex;
  gap: 12px;
  padding: 12px;
}
input {
  flex: 1;
  min-width: 0;
  padding: 8px 12px;
  border: 1px solid var(--vp-c-brand-1);
  border-radius: 4px;
  font-size: 16px;
}
button {
  font-size: 14px;
}
#hits {
  overflow-y: auto;
  overscroll-behavior: contain;
  padding: 0 12px;
}
.result {
  display: grid;
  padding: 8px 12px;
  border: 2px solid transparent;
  border-radius: 4px;
  font-size: 14px;
  line-height: 1.5;
  overflow-wrap: anywhere;
}
.result:hover {
  background: var(--vp-c-bg-soft);
}
.result[aria-selected="true"] {
  border-color: var(--vp-c-brand-1);
}
strong {
  white-space: pre-line;
}
.code {
  font-family: var(--vp-font-family-mono);
  font-size: 13px;
}
.result :deep(mark) {
  background: var(--vp-c-warning-soft);
  color: inherit;
}
small,
p {
  color: var(--vp-c-text-2);
  font-size: 13px;
}
p {
  padding: 8px 12px;
}
</style>
