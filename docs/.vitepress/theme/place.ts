// Takes the reader to the right place in a page. VitePress only scrolls: it draws a page afresh on
// Back, with its solutions closed, and moves the keyboard's focus to the top of every page.
import { useRouter } from "vitepress";
import { nextTick, onMounted } from "vue";

interface Place {
  top: number;
  /** For each <details>, whether it is open. */
  open: boolean[];
  /** The index, among `stops()`, of the element from which Tab goes on. */
  stop: number;
}

const solutions = () => [...document.querySelectorAll<HTMLDetailsElement>(".vp-doc details")];
const stops = () => [
  ...document.querySelectorAll<HTMLElement>(
    ".vp-doc :is(h1, h2, h3, p, li, td, pre, summary, a, button, input, select, textarea)",
  ),
];

function isInView(element: HTMLElement): boolean {
  const { bottom, top } = element.getBoundingClientRect();
  const isFolded = element.closest("details:not([open]) > :not(summary)");
  return bottom > 0 && top < innerHeight && !isFolded;
}

function currentPlace(): Place {
  const inView = stops().filter(isInView);
  const stop = inView.find((element) => element === document.activeElement) ?? inView[0];
  return { top: scrollY, open: solutions().map(({ open }) => open), stop: stops().indexOf(stop) };
}

function focus(element?: HTMLElement): void {
  if (!element) return;
  if (element.tabIndex < 0 || element.matches("a:not([href])")) element.tabIndex = -1;
  element.focus({ preventScroll: true });
}

function returnTo({ top, open, stop }: Place): void {
  solutions().forEach((details, i) => (details.open = open[i]));
  // The router scrolls in the next frame, so this has to come after it.
  requestAnimationFrame(() => scrollTo(0, top));
  focus(stops()[stop]);
}

/** Opens the solution that the address leads to, and lets Tab go on from what it leads to. */
function showTarget(): void {
  const target = [...document.querySelectorAll<HTMLElement>(".vp-doc [id]")].find(
    ({ id }) => `#${encodeURI(id)}` === location.hash,
  );
  target?.closest("details")?.setAttribute("open", "");
  focus(target);
}

/** Places outlast the document, unless the browser's settings forbid storage. */
function openStore(): Record<string, string | undefined> {
  try {
    return sessionStorage;
  } catch {
    return {};
  }
}

export function keepPlace(): void {
  if (import.meta.env.SSR) return;
  const store = openStore();
  const [load] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  let isReturning = load?.type === "back_forward" || load?.type === "reload";
  /** The address of what is on the screen. On Back, `location` changes before the page does. */
  let shown = "";

  function leave(): void {
    store[`place ${shown}`] = JSON.stringify(currentPlace());
  }

  async function arrive(): Promise<void> {
    await nextTick();
    shown = location.pathname + location.hash;
    const saved = isReturning && store[`place ${shown}`];
    if (saved) returnTo(JSON.parse(saved));
    else showTarget();
    isReturning = false;
  }

  const router = useRouter();
  router.onBeforePageLoad = leave;
  router.onAfterRouteChange = arrive;
  onMounted(arrive);
  addEventListener("pagehide", leave);
  // The router calls neither hook for an #anchor that is typed, which makes an entry with no state,
  addEventListener("popstate", ({ state }) => {
    isReturning = state !== null;
    if (!isReturning) void arrive();
  });
  // nor for a link within the page.
  addEventListener("click", ({ target, defaultPrevented }) => {
    const link = target instanceof Element && target.closest("a");
    if (!link || !defaultPrevented || !link.hash || link.pathname !== shown.split("#")[0]) return;
    leave();
    void arrive();
  });
}
